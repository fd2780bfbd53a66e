import { Module } from '@nestjs/common';

import { KeyRepository } from '#store';

import { AccessGate } from './access.gate.js';
import { Authenticator } from './authenticator.js';

@Module({ providers: [AccessGate, Authenticator, KeyRepository] })
export class AccessModule {}
