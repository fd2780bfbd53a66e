import { Module } from '@nestjs/common';

import { ValidationsController } from './validations.controller.js';

@Module({ controllers: [ValidationsController] })
export class ValidationsModule {}
