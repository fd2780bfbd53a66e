/** The most that one document may ask for. docs/document.md lists the same figures. */
export const LIMITS = {
  /** Lists and maps inside one another. A document needs nine levels. */
  nesting: 32,
  /** Uses of YAML aliases, and the values that they expand to in all. */
  aliases: 1_000,
  aliasedValues: 1_000_000,
  /** Words, punctuation marks and gaps. A long `[…]` of plain numbers or of MATLAB counts as one. */
  yamlTokens: 1_500_000,
  definitions: 10_000,
  /** Scalars in the design. */
  parameters: 5_000,
  states: 1_000,
  inputs: 1_000,
  outputs: 1_000,
  scenarios: 1_000,
  vertices: 256,
  /** Scenarios × (1 + vertices of both halves). */
  models: 2_000,
  /** Models × (states + inputs + outputs)². */
  modelEntries: 50_000_000,
  /** Scalar rows, of the design and of one scenario's plan. */
  constraintRows: 5_000,
  horizon: 1_000,
  /** Horizon × inputs: the unknowns of the planning QP. */
  plannedInputs: 5_000,
  starts: 10_000,
  iterations: 100_000,
  timeLimitSeconds: 604_800,
  trajectories: 1_000_000,
  steps: 100_000,
  /** Candidates for `sensors.method: exact`, which may try every subset. */
  exactSensors: 12,
  /** One half's semidefinite program: its scalar unknowns, the rows of all its LMIs, and of the largest. */
  sdpUnknowns: 3_000,
  sdpRows: 4_000,
  sdpBlockRows: 750,
  /** Faults reported for one document. */
  faults: 100,
} as const;
