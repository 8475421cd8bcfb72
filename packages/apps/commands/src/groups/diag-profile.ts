import { writeFile } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8'
import { HashloomError, messageOf } from '@hashloom/interface'
import { type Command, command } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { escapeControls } from '../text.ts'
import { VERSION } from '../version.ts'
import { needDaemon } from './log.ts'

const COLLECTORS = ['version', 'heap', 'allocs', 'cpu']
/** Kubo's client asks for these unless it is told otherwise. */
const GO_ONLY = ['goroutines-stack', 'goroutines-pprof', 'bin', 'mutex', 'block', 'trace']
const NOT_IN_NODE = 'Node has no such profile'
const MAX_TIME = 3_600_000

/** V8's sampling profiles of this process, by file name. */
async function sample(wanted: readonly string[], time: number, signal: AbortSignal): Promise<Record<string, unknown>> {
  const [cpu, allocs] = [wanted.includes('cpu'), wanted.includes('allocs')]
  if (time === 0 || (!cpu && !allocs)) return {}
  const session = new (await import('node:inspector/promises')).Session()
  session.connect()
  try {
    if (cpu) await session.post('Profiler.enable').then(() => session.post('Profiler.start'))
    if (allocs) await session.post('HeapProfiler.startSampling')
    await sleep(time, undefined, { signal })
    return {
      ...(cpu && { 'cpu.cpuprofile': (await session.post('Profiler.stop')).profile }),
      ...(allocs && { 'allocs.heapprofile': (await session.post('HeapProfiler.stopSampling')).profile }),
    }
  } finally {
    // This stops whatever still samples.
    session.disconnect()
  }
}

export const profileCommand: Command = command({
  summary: "Profile the daemon, and write a zip file that Chrome's developer tools can read",
  description: `The collectors are cpu and allocs, which sample for the time given, heap, which gives sizes, and version.
There is no snapshot of the heap, since it would hold the private keys.`,
  options: {
    output: { type: 'string', alias: 'o', help: 'The file to write; by default hashloom-profile-TIME.zip' },
    collectors: { type: 'strings', delimiter: ',', default: COLLECTORS, help: 'What to collect' },
    'profile-time': { type: 'string', default: '30s', help: 'How long to sample; with 0, nothing is sampled' },
    'mutex-profile-fraction': { type: 'integer', default: 4, help: 'Not supported', refused: NOT_IN_NODE },
    'block-profile-rate': { type: 'string', default: '1ms', help: 'Not supported', refused: NOT_IN_NODE },
  },
  network: 'optional',
  async *run({ options: { collectors, 'profile-time': duration }, activity, overRpc, signal, describe }) {
    needDaemon(overRpc)
    const time = parseDuration(duration, 'option "profile-time"')
    if (time < 0 || time > MAX_TIME) throw new HashloomError('ERR_INVALID', 'option "profile-time" takes 0 to 1h')
    const skipped = collectors.filter((name) => !COLLECTORS.includes(name))
    const unknown = skipped.length === collectors.length ? skipped[0] : skipped.find((name) => !GO_ONLY.includes(name))
    if (unknown !== undefined) {
      throw new HashloomError('ERR_INVALID', `unknown collector '${unknown}'; there are ${COLLECTORS.join(', ')}`)
    }
    // V8 has one sampler of allocations, which the first to finish would stop.
    if (activity.requests().filter(({ name, end }) => name === 'diag profile' && end === undefined).length > 1) {
      throw new HashloomError('ERR_BUSY', 'another profile is being taken; try again when it is done')
    }
    const files = await sample(collectors, time, signal)
    if (collectors.includes('version')) files['version.json'] = { Version: VERSION, Runtime: process.versions }
    if (collectors.includes('heap')) {
      files['heap.json'] = {
        process: process.memoryUsage(),
        heap: getHeapStatistics(),
        spaces: getHeapSpaceStatistics(),
      }
    }
    if (skipped.length > 0) files['skipped.json'] = { reason: NOT_IN_NODE, collectors: skipped }
    const { zipSync } = await import('fflate')
    const contents = Object.entries(files).map(([name, value]) => [name, Buffer.from(JSON.stringify(value))])
    describe({ type: 'application/zip' })
    yield zipSync(Object.fromEntries(contents))
  },
  async cli({ options, run, terminal }) {
    const path = options.output || `hashloom-profile-${new Date().toISOString().replaceAll(':', '_')}.zip`
    const parts: Uint8Array[] = []
    for await (const part of run()) parts.push(part)
    await writeFile(path, parts).catch((cause) => {
      throw new HashloomError('ERR_IO', `cannot write ${path}: ${messageOf(cause)}`, { cause })
    })
    await terminal.write(
      terminal.json ? `${JSON.stringify({ File: path })}\n` : `Wrote profiles to: ${escapeControls(path)}\n`,
    )
  },
})
