// The entry of the API's threads. Whatever takes time in proportion to a document runs here.
import { serveCalls } from '#runtime/threads';

import * as audits from '../jobs/audit.thread.js';
import * as tuners from '../tuners/tuner.thread.js';
import * as documents from './document.thread.js';

const methods = { ...documents, ...audits, ...tuners };

export type ApiMethods = typeof methods;

serveCalls(methods);
