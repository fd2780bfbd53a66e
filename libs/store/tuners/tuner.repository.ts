import { Injectable } from '@nestjs/common';

import type { Revision, Tuner } from '#contract';

import { Database, type Session } from '../database.js';
import { Prisma } from '../generated/client.js';
import { fromJson } from '../jobs/job.row.js';
import { NotificationHub, type Patience } from '../notification.hub.js';
import { SharedReads } from '../shared-reads.js';
import { REVISION_COLUMNS, type RevisionRow, TOPICS, toRevision } from './revision.row.js';
import type { RevisionReceipt, RevisionRequest, TunerBase } from './tuner.types.js';

type BaseRow = Omit<TunerBase, 'policy' | 'design'> & { policy: string; design: string | null };

/** The latest revision's columns, and the tuner's own. */
interface TunerRow extends RevisionRow {
  readonly inForce: number | null;
  readonly designInForce: string | null;
  readonly jobInForce: string | null;
  readonly policy: string;
  readonly problemHash: string;
  readonly tunerCreatedAt: Date;
  readonly updatedAt: Date;
}

const SELECT_TUNERS = Prisma.sql`
  SELECT ${REVISION_COLUMNS}, in_force AS "inForce", adopted.design AS "designInForce",
    adopted.job_id AS "jobInForce", policy, problem_hash AS "problemHash",
    tuner.created_at AS "tunerCreatedAt", updated_at AS "updatedAt"
  FROM tuner
  JOIN tuner_definition base ON (base.tuner, base.revision) = (name, definition)
  JOIN tuner_revision r ON (r.tuner, r.revision) = (name, latest)
  LEFT JOIN tuner_revision adopted ON (adopted.tuner, adopted.revision) = (name, in_force)`;

/** Reads tuners and their revisions. `TunerCoordinator` changes them. */
@Injectable()
export class TunerRepository {
  private readonly tunerReads = new SharedReads<TunerRow[]>();
  private readonly baseReads = new SharedReads<BaseRow[]>();

  constructor(
    private readonly database: Database,
    private readonly hub: NotificationHub,
  ) {}

  async find(name: string): Promise<Tuner | null> {
    const [row] = await this.tunerReads.read(
      name,
      () => this.database.query`
      ${SELECT_TUNERS} WHERE name = ${name}`,
    );
    return row ? toTuner(row) : null;
  }

  /** The tuner once `wanted` holds of it, or as it is when the wait is over. */
  findWhen(name: string, wanted: (tuner: Tuner) => boolean, patience: Patience): Promise<Tuner | null> {
    return this.hub.waitFor(
      TOPICS.tuner(name),
      () => this.find(name),
      (tuner) => !tuner || wanted(tuner),
      patience,
    );
  }

  /** By name. */
  async list(take: number, after = ''): Promise<Tuner[]> {
    const rows = await this.database.prisma.$queryRaw<TunerRow[]>`
      ${SELECT_TUNERS} WHERE name > ${after} ORDER BY name LIMIT ${take}`;
    return rows.map(toTuner);
  }

  async findBase(name: string): Promise<TunerBase | null> {
    const [row] = await this.baseReads.read(
      name,
      () => this.database.query`
      SELECT definition, problem, policy,
        (SELECT design FROM tuner_revision WHERE tuner = name AND revision = in_force)
      FROM tuner JOIN tuner_definition base ON (base.tuner, base.revision) = (name, definition)
      WHERE name = ${name}`,
    );
    return row ? { ...row, policy: JSON.parse(row.policy), design: fromJson(row.design) } : null;
  }

  /** `listener` is called when some tuner may have been defined. Returns the function that unsubscribes. */
  onDefinition(listener: () => void): () => void {
    return this.hub.subscribe(TOPICS.defined, listener);
  }

  async findRevision(
    name: string,
    revision: number,
    session: Session = this.database,
  ): Promise<Revision | null> {
    const [row] = await session.query<RevisionRow>`
      SELECT ${REVISION_COLUMNS} FROM tuner_revision r WHERE tuner = ${name} AND revision = ${revision}`;
    return row ? toRevision(row) : null;
  }

  /** The revision once it has settled, or as it is when the wait is over. */
  findSettled(name: string, revision: number, patience: Patience): Promise<Revision | null> {
    const look = (): Promise<Revision | null> => this.findRevision(name, revision);
    return this.hub.waitFor(
      TOPICS.settled(name, revision),
      look,
      (found) => found?.outcome !== 'pending',
      patience,
    );
  }

  /** Newest first. */
  async listRevisions(tunerName: string, take: number, before?: number): Promise<Revision[]> {
    const rows = await this.database.prisma.tunerRevision.findMany({
      where: { tunerName, revision: { lt: before } },
      omit: { draft: true },
      orderBy: { revision: 'desc' },
      take,
    });
    return rows.map(toRevision);
  }

  /** The revision that was in force at a time. */
  async findInForce(tunerName: string, time: Date): Promise<Revision | null> {
    const row = await this.database.prisma.tunerRevision.findFirst({
      where: { tunerName, outcome: 'adopted', settledAt: { lte: time } },
      orderBy: [{ settledAt: 'desc' }, { revision: 'desc' }],
    });
    return row && toRevision(row);
  }

  /** The job that found the design which was in force once a revision had settled. */
  async findDesignJob(tunerName: string, revision: number, session: Session): Promise<string | null> {
    const [{ jobId }] = await session.query<{ jobId: string | null }>`
      SELECT job_id AS "jobId" FROM tuner_revision
      WHERE tuner = ${tunerName} AND outcome = 'adopted' AND revision <= ${revision}
      ORDER BY revision DESC LIMIT 1`;
    return jobId;
  }

  /** The answer to a request that has been made before, or null if it is new. */
  async findRepeat(
    request: RevisionRequest,
    session: Session = this.database,
  ): Promise<RevisionReceipt | null> {
    const { tuner, idempotency, eventKey = null } = request;
    if (!idempotency && !eventKey) return null;
    const key = idempotency?.key ?? null;
    const rows = await session.query<RevisionRow & { reused: boolean | null }>`
      SELECT ${REVISION_COLUMNS}, request_hash <> ${idempotency?.requestHash ?? null} AS reused
      FROM tuner_revision r WHERE idempotency_key = ${key} AND tuner = ${tuner}
      UNION ALL
      SELECT ${REVISION_COLUMNS}, false FROM tuner_revision r WHERE event_key = ${eventKey} AND tuner = ${tuner}`;
    if (rows.some(({ reused }) => reused)) return { status: 'key-reused' };
    return rows.length > 0 ? { status: 'repeated', revision: toRevision(rows[0]) } : null;
  }
}

function toTuner(row: TunerRow): Tuner {
  return {
    name: row.tunerName,
    design: fromJson(row.designInForce),
    revision: row.inForce,
    job: row.jobInForce,
    latest: toRevision(row),
    policy: JSON.parse(row.policy),
    problemHash: row.problemHash,
    createdAt: row.tunerCreatedAt.toISOString(),
    updatedAt: row.updatedAt.toISOString(),
  };
}
