import { describe } from 'vitest';

import { holdToReference } from './support.js';

describe('eKF-MPC', () => holdToReference(['ekf-mpc', 'validation']));
