import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

import type { ProblemDocument } from '#contract';

export interface SensorProblem {
  selecting(sensors: NonNullable<ProblemDocument['sensors']>): ProblemDocument;
  /** The same plant with only these sensors, from 1, written without any sensor selection. */
  withOnly(selected: number[]): ProblemDocument;
}

/** A four-state plant, unstable for odd seeds, whose two parameters change which of its sensors are useful. */
export function randomSensorProblem(seed: number, outputs: number): SensorProblem {
  const generator = mersenne(seed);
  const random = (): number => uniformFloat64(generator);
  const draw = (rows: number, cols: number): number[][] =>
    Array.from({ length: rows }, () => Array.from({ length: cols }, () => 2 * random() - 1));
  const price = Array.from({ length: outputs }, () => 0.02 + 0.3 * random());
  const document = {
    definitions: {
      coupling: draw(4, 4),
      shift: draw(4, 4),
      views: draw(outputs, 4),
      tilt: draw(outputs, 4),
      variance: price.map(() => 0.1 + random()),
    },
    parameters: [{ name: 'p', size: 2, nominal: 0, min: -1, max: 1 }],
    plant: {
      A: `diag([${seed % 2 ? 1.1 : 0.8} 0.7 0.6 0.5]) + 0.15*coupling + 0.1*p(1)*shift`,
      B: draw(4, 1),
      C: 'views + 0.4*p(2)*tilt',
    },
    noise: { W: 0.2, V: 'variance' },
    weights: { Q: 1, R: 1 },
    designCost: "0.3*p'*p",
    search: { starts: 2 },
  };
  return {
    selecting: (sensors) => ({ ...document, sensors: { price, ...sensors } }),
    withOnly: (selected) => ({
      ...document,
      plant: {
        ...document.plant,
        C: selected.length ? `views([${selected}],:) + 0.4*p(2)*tilt([${selected}],:)` : 'zeros(1,4)',
      },
      noise: { W: 0.2, V: selected.length ? `variance([${selected}])` : 1 },
      designCost: `${document.designCost} + ${selected.reduce((sum, sensor) => sum + price[sensor - 1], 0)}`,
    }),
  };
}
