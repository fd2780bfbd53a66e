export { type RunningApi, startApi } from './api.bootstrap.js';
export { HttpProblem } from './http/index.js';
export { type DirectKeys, openKeys } from './keys/keys.direct.js';
