import { describe } from 'vitest';

import { holdToReference } from './support.js';

describe('sensor selection', () => holdToReference(['sensors']));
