import { densePlant, patched, pllFault, ringControl, type Document } from './documents.js';

export interface GrowthCase {
  readonly name: string;
  readonly usual: number;
  /** How the work of one solve must grow over a tenfold size. */
  readonly needed: string;
  document(size: number): Document;
}

function withScenarios(count: number): Document {
  const scenarios = Array.from({ length: count }, (_, k) => ({
    name: `load ${k}`,
    set: { lag: `0.02 + ${k}*1e-4 + 0.01*cos(1.1*bus)` },
  }));
  return patched(ringControl(30), { scenarios });
}

export const growthCases: readonly GrowthCase[] = [
  { name: 'States (HVDC ring, H2)', usual: 30, needed: '1,000×', document: ringControl },
  { name: 'Parameters (dense plant, H2)', usual: 15, needed: '1×', document: densePlant },
  {
    name: 'Horizon (PLL fault)',
    usual: 12,
    needed: '10× per SQP iteration',
    document: (horizon) => pllFault({ inner: { horizon } }),
  },
  { name: 'Scenarios (HVDC ring, H2)', usual: 5, needed: '10×', document: withScenarios },
];
