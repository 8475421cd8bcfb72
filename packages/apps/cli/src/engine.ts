// Once a flag of V8 has changed, Node compiles its own modules from their source. So none changes at the start.

/** By name: V8's own value, and ours. */
type Flags = Readonly<Record<string, readonly [usual: number, tuned: number]>>

/** V8 lets garbage grow to four times what is live. */
const LEAN: Flags = { 'heap-growing-percent': [0, 30] }
/** The garbage of a stream dies at once, so a larger young generation would only take memory. */
const STREAMING: Flags = { ...LEAN, 'semi-space-growth-factor': [2, 1] }
/** Node 20 has no compiler between the quickest and the best, which took 40% of a short command's processor time. */
const COMPILING: Flags = process.versions.v8.startsWith('11.')
  ? { 'interrupt-budget': [67_584, 300_000], 'max-inlined-bytecode-size-cumulative': [920, 100] }
  : {}

const LARGE_HEAP = 48 * 2 ** 20
const LOOK_MS = 250
/** By now even a daemon has loaded its code, and need not be woken for another look. */
const LOADED_MS = 10_000

const v8 = (): typeof import('node:v8') => process.getBuiltinModule('node:v8')

/** Fits V8 to one command. For any command, it has garbage collected sooner once the heap is large. */
export class Engine {
  #changed: Flags = {}
  readonly #timer = setInterval(() => {
    if (performance.now() > LOADED_MS || v8().getHeapStatistics().used_heap_size >= LARGE_HEAP) this.#tune(LEAN)
  }, LOOK_MS).unref()

  /** For a command that goes through files or blocks, once its code is loaded. */
  tuneForStreaming(): void {
    this.#tune({ ...STREAMING, ...COMPILING })
  }

  /** A code cache that is saved under other flags than the next run starts with is of no use to it. */
  restore(): void {
    clearInterval(this.#timer)
    for (const [name, [usual]] of Object.entries(this.#changed)) v8().setFlagsFromString(`--${name}=${usual}`)
  }

  #tune(flags: Flags): void {
    clearInterval(this.#timer)
    this.#changed = { ...this.#changed, ...flags }
    for (const [name, [, tuned]] of Object.entries(flags)) v8().setFlagsFromString(`--${name}=${tuned}`)
  }
}
