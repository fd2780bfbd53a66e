import { describe } from 'vitest';

import { describeBackends } from '../../support/index.js';
import { holdToReference } from './support.js';

describeBackends('the Riccati route', (backend) => holdToReference(['riccati'], backend));
describe('robust and constrained designs', () => holdToReference(['lmi', 'constraints']));
