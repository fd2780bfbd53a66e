export { boundNotes, designEntries, type ParameterRow, parameterRows } from './design.rows.js';
export { constraintRows, costRows, relativeChange } from './result.rows.js';
export {
  count,
  formatChange,
  formatDuration,
  formatEstimate,
  formatMatrix,
  formatNumber,
  leastChange,
} from './number.format.js';
export { describeSummary, inReadingOrder, routeNames } from './document.summary.js';
