import { getHeapStatistics } from 'node:v8'
import fc from 'fast-check'
import { afterAll } from 'vitest'
import { HEAP_MIB, torture } from './effort.ts'
import { seed } from './random.ts'

fc.configureGlobal({ seed })

// V8's figure includes the young generation, whose size depends on the version.
if (torture && getHeapStatistics().heap_size_limit > 2 * HEAP_MIB * 2 ** 20) throw new Error('the heap is not limited')

// A user would see this on their terminal. As an uncaught error it fails the run.
function failOnLeak(warning: Error): void {
  if (warning.name === 'MaxListenersExceededWarning') throw warning
}
process.on('warning', failOnLeak)
afterAll(() => void process.off('warning', failOnLeak))
