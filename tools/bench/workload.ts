import type { Durability } from '@hashloom/interface'
import type { Inputs } from './inputs.ts'

/** One measured run. */
export interface Sample {
  readonly seconds: number
  /** What the run produced, such as a CID or a digest. Every side that gives one must give the same. */
  readonly result?: string | undefined
  /** Peak resident memory. */
  readonly peakMiB?: number | undefined
  /** Pages mapped from files, when they are left out of `peakMiB`. */
  readonly mappedMiB?: number | undefined
  /** Any other figure worth printing, such as "7 blocks written". */
  readonly note?: string | undefined
}

export interface Peer {
  readonly name: string
  /** How many times as fast as this peer we mean to be. */
  readonly target?: number
  /** The amount of work in a run, if a slow peer is given less than we are. Its result is then not compared. */
  readonly amount?: number
  run(): Promise<Sample>
}

/** What is measured. Set-up that is not to be timed goes before the clock starts, inside each function. */
export interface Contest {
  /** The work in one run, such as 512 MiB or 10,000 files. */
  readonly amount: number
  readonly unit: string
  run(durability: Durability): Promise<Sample>
  /** True if the work writes, so that it is also run flushed. Ratios are taken unflushed: no peer flushes. */
  readonly writes?: boolean
  readonly peers?: readonly Peer[]
}

export interface Bench {
  /** Multiply sizes by this: 1 as a rule, 10 to check that cost stays linear, 0.05 for a quick trial. */
  readonly scale: number
  readonly inputs: Inputs
  /** The checkout whose packages are measured. Only a workload with `besideRelease` is given another than this one. */
  readonly checkout: string
  /** False if no peer will be run, so that none needs setting up. */
  readonly peers: boolean
  /** An empty folder. One made during a run is removed after that run, any other after the workload. */
  directory(): string
  /** Likewise for any clean-up, such as stopping a daemon. Steps run last first. */
  defer(step: () => unknown): void
}

/** Each file in `workloads/` exports `workloads`, an array of these. */
export interface Workload {
  readonly name: string
  /** The peak memory that we mean to stay under, in MiB. */
  readonly memoryTarget?: number
  /** Takes minutes, so it runs once, and only with `--long` or by name. */
  readonly long?: boolean
  /** The ways of writing in which `--released` runs it beside the released commit. */
  readonly besideRelease?: readonly Durability[]
  prepare(bench: Bench): Promise<Contest>
}
