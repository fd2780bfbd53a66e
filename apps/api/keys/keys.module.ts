import { Module } from '@nestjs/common';

import { KeyRepository } from '#store';

import { KeysController } from './keys.controller.js';
import { KeysService } from './keys.service.js';

@Module({ controllers: [KeysController], providers: [KeysService, KeyRepository] })
export class KeysModule {}
