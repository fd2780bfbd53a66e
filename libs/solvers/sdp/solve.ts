import { chooseScaling, scalePoint, scaleProgram, unscalePoint } from './equilibrate.js';
import { followPath, type PathEnd } from './path-following.js';
import type { PrimalDualPoint, SemidefiniteProgram } from './program.js';
import { type Assessment, assessScaled, largestResidual } from './residuals.js';
import { DEFAULT_SETTINGS, type SdpSettings } from './settings.js';
import { coldStart, type StartingPoint, warmStart } from './starting-point.js';

/**
 * For `infeasible`, the duals are the certificate: ⟨F₀, S⟩ < 0 while every ⟨Fᵢ, S⟩ is negligible beside it.
 * For `unbounded`, x is: cᵀx < 0 while Σ xᵢFᵢ is all but semidefinite. `stalled` means that rounding ended the
 * progress short of the reduced tolerance, or that the data were not finite.
 */
export type SdpStatus =
  'solved' | 'almost-solved' | 'infeasible' | 'unbounded' | 'iteration-limit' | 'stalled';

export interface SdpOptions {
  readonly settings?: Partial<SdpSettings>;
  /** Called throughout the solve. It may throw to abandon it. */
  readonly interrupt?: () => void;
  /** The solution of a nearby program of the same shape. If it does not lead to a solution, it is dropped. */
  readonly warmStart?: PrimalDualPoint;
}

export interface SdpSolution extends PrimalDualPoint, Assessment {
  readonly status: SdpStatus;
  /** Whether, of each pair of eigenvalues of F(x) and S, exactly one was seen to vanish. */
  readonly strictlyComplementary: boolean;
  readonly iterations: number;
}

/** How far beyond the expected solution a cold start lies: with the caller's sizes, without, and as a last resort. */
const MARGINS = { informed: 3, blind: 100, lastResort: 1e5 };

/** The status is that of the returned point, measured afresh from the program's data. */
function statusOf({ reason }: PathEnd, error: number, settings: SdpSettings): SdpStatus {
  if (reason === 'infeasible' || reason === 'unbounded') return reason;
  if (error <= settings.tolerance) return 'solved';
  if (error <= settings.reducedTolerance) return 'almost-solved';
  return reason === 'iteration-limit' ? reason : 'stalled';
}

export function solveSdp(program: SemidefiniteProgram, options: SdpOptions = {}): SdpSolution {
  const settings = { ...DEFAULT_SETTINGS, ...options.settings };
  const scaling = chooseScaling(program);
  const scaled = scaleProgram(program, scaling);
  let iterations = 0;

  function solveFrom(start: StartingPoint): SdpSolution {
    const end = followPath(scaled, start, settings, options.interrupt ?? (() => {}));
    const { primalObjective, dualObjective, residuals } = assessScaled(
      scaled,
      end.point,
      settings.negligibleObjective,
    );
    return {
      ...unscalePoint(end.point, scaling),
      status: statusOf(end, largestResidual(residuals), settings),
      primalObjective: primalObjective / scaling.objective,
      dualObjective: dualObjective / scaling.objective,
      residuals,
      strictlyComplementary: end.indecision <= settings.indecision,
      iterations: (iterations += end.iterations),
    };
  }

  const nearby = options.warmStart && warmStart(scaled, scalePoint(options.warmStart, scaling));
  const warm = nearby && solveFrom(nearby);
  if (warm?.status === 'solved' || warm?.status === 'infeasible') return warm;
  const cold = solveFrom(coldStart(scaled, program.sizes ? MARGINS.informed : MARGINS.blind));
  if (cold.status !== 'stalled') return cold;
  const last = solveFrom(coldStart(scaled, MARGINS.lastResort));
  return last.status === 'stalled' ? { ...cold, iterations } : last;
}
