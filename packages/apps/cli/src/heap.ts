const LARGE_HEAP = 48 * 2 ** 20
const LOOK_MS = 250

/**
 * V8 lets garbage grow to four times what is live. This has it collect sooner once the heap is large, and not before,
 * since a changed flag spoils the code cache that the run would save.
 */
export function keepHeapLean(): void {
  const timer = setInterval(() => {
    const v8 = process.getBuiltinModule('node:v8')
    if (v8.getHeapStatistics().used_heap_size < LARGE_HEAP) return
    v8.setFlagsFromString('--heap-growing-percent=30')
    clearInterval(timer)
  }, LOOK_MS).unref()
}
