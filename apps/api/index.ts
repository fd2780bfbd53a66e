export { startApi } from './api.bootstrap.js';
export { openKeys } from './keys/keys.direct.js';
