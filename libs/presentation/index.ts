export { designEntries, type ParameterRow, parameterRows } from './design.rows.js';
export { costRows, relativeChange } from './result.rows.js';
export {
  count,
  formatChange,
  formatDuration,
  formatEstimate,
  formatNumber,
  leastChange,
} from './number.format.js';
export { describeSummary, routeNames } from './document.summary.js';
