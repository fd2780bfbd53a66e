// The problems that the engine is measured on: the examples, and larger relatives of them.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { projectFile } from '../harness/project-file.js';

export type Document = Readonly<Record<string, unknown>>;

function isMap(value: unknown): value is Document {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** JSON Merge Patch, RFC 7386. */
export function patched(document: Document, patch: Document): Document {
  const result = { ...document };
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = isMap(value) ? patched(isMap(result[key]) ? result[key] : {}, value) : value;
  }
  return result;
}

export function example(file: string, patch: Document = {}): Document {
  return patched(parse(readFileSync(projectFile(`examples/${file}`), 'utf8')), patch);
}

/** The control half of the HVDC ring, without its masks. */
export function ringControl(states: number, control: Document = { norm: 'h2' }): Document {
  const bare = { definitions: { terminals: states / 2 }, plant: { outputs: null }, noise: { V: null } };
  return patched(example('hvdc.yaml', { ...bare, sensors: null, inner: null }), {
    inner: { kind: 'steady-state', control },
  });
}

/** A dense plant of 30 states, whose 900 entries of A are shared out among the parameters. */
export function densePlant(parameters: number): Document {
  return {
    definitions: { k: "(1:30)'", coupling: "sin(k.^2 * sqrt(k')) / 5" },
    parameters: [{ name: 'gain', size: parameters, nominal: 1, min: 0.5, max: 1.5 }],
    plant: {
      A: `coupling .* reshape(repmat(gain, ${900 / parameters}, 1), 30, 30)`,
      B: 'cos(k * (1:6))',
      C: "sin(k * (1:6) / 2)'",
    },
    noise: { W: 1, V: 1 },
    weights: { Q: 1, R: 1 },
  };
}

/** The distillation example, stretched to this many stages. */
export function column(stages: number, linearization: string): Document {
  const original = example('distillation.yaml', {
    definitions: { stage: `linspace(1, 12, ${stages})'`, steady: `linspace(0.15, 0.85, ${stages})'` },
    inner: { linearization },
  });
  const [state] = (original.plant as { states: Document[] }).states;
  return patched(original, { plant: { states: [{ ...state, size: stages }] } });
}

/** The PLL example after its fault event. */
export function pllFault(patch: Document = {}): Document {
  return patched(example('pll.yaml', { definitions: example('pll-fault-event.json').set }), patch);
}
