// Whole processes, on disk. Kubo must print the same CID.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { npmPeer, peerNode } from '../../peers/install.ts'
import { createKubo } from '../../peers/kubo.ts'
import { MODERN } from '../inputs.ts'
import { timeHashloom, timeProgram } from '../measure.ts'
import type { Bench, Peer, Workload } from '../workload.ts'

interface Input {
  readonly path: string
  readonly amount: number
  readonly unit: string
}

function file(mebibytes: number): (bench: Bench) => Input {
  return ({ inputs, scale }) => ({ path: inputs.file(mebibytes * scale), amount: mebibytes * scale, unit: 'MiB' })
}

function folder(kind: 'tree' | 'flat', files: number): (bench: Bench) => Input {
  return ({ inputs, scale }) => ({
    path: inputs[kind](Math.ceil(files * scale)),
    amount: Math.ceil(files * scale),
    unit: 'files',
  })
}

function sources({ inputs }: Bench): Input {
  const path = inputs.sourceTree()
  return { path, amount: readdirSync(path, { recursive: true }).length, unit: 'entries' }
}

function adding(
  name: string,
  input: (bench: Bench) => Input,
  flags: readonly string[],
  target: number,
  withHelia = false,
): Workload {
  return {
    name: `add: ${name}`,
    memoryTarget: 150,
    async prepare(bench) {
      const { path, amount, unit } = input(bench)
      const args = ['add', '-rQ', ...flags, path]
      const kubo: Peer = {
        name: 'Kubo',
        target,
        run() {
          const { program, env, remove } = createKubo()
          bench.defer(remove)
          return timeProgram(program, args, { env })
        },
      }
      const helia: Peer = {
        name: 'ipfs-unixfs-importer',
        async run() {
          const sample = await timeProgram(peerNode(), [
            join(npmPeer('helia-files'), 'add.mjs'),
            bench.directory(),
            path,
          ])
          // It always runs the modern profile.
          return flags === MODERN ? sample : { ...sample, result: undefined }
        },
      }
      return {
        amount,
        unit,
        writes: !flags.includes('--only-hash'),
        async run(durability) {
          // Kubo's repository is made before the clock starts too.
          const directory = bench.directory()
          await timeHashloom(directory, ['init'])
          return timeHashloom(directory, [`--durability=${durability}`, ...args])
        },
        peers: withHelia ? [kubo, helia] : [kubo],
      }
    },
  }
}

export const workloads: Workload[] = [
  adding('512 MiB, default profile', file(512), [], 1.5),
  adding('512 MiB, modern profile', file(512), MODERN, 1.5, true),
  adding('hash only, rabin', file(512), ['--only-hash', '--chunker=rabin'], 2),
  adding('hash only, buzhash', file(512), ['--only-hash', '--chunker=buzhash'], 1.5),
  adding('10,000 small files', folder('tree', 10_000), [], 3, true),
  adding('one folder of 20,000', folder('flat', 20_000), [], 3),
  adding('a real source tree', sources, [], 3),
  { ...adding('5 GiB, default profile', file(5120), [], 1.5), long: true },
]
