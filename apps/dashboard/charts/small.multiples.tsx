import type { VNode } from 'preact';

import { useShortList } from '../components/table.js';
import { LineChart, type LineChartProps } from './line.chart.js';

/** One small chart for each signal, since signals seldom share a unit. */
export function SmallMultiples({
  charts,
  limit = 8,
}: {
  charts: readonly LineChartProps[];
  limit?: number;
}): VNode {
  const [shown, more] = useShortList(charts, limit);
  return (
    <>
      <div class="multiples">
        {shown.map((chart) => (
          <LineChart key={chart.title} height={150} captioned {...chart} />
        ))}
      </div>
      {more}
    </>
  );
}
