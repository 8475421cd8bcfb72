import { HashloomError, hasCode } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { lines } from '../text.ts'
import { blockAt } from './dag-paths.ts'
import { progressTimer, streamOf } from './dag-stream.ts'
import { listCommand } from './pin-ls.ts'
import { remoteCommands } from './pin-remote.ts'

interface VerifyOutput {
  Cid: string
  Ok?: true
  BadNodes?: { Cid: string; Err: string }[]
}

export const commands: Group = {
  ...remoteCommands,
  'pin ls': listCommand,

  'pin add': command({
    summary: 'Keep content from being collected, fetching what is missing',
    args: { 'ipfs-path': { help: 'CIDs or paths', variadic: true, stdin: true, anyBytes: true } },
    options: {
      recursive: { type: 'boolean', alias: 'r', default: true, help: 'Keep all that it links to as well' },
      name: { type: 'string', alias: 'n', help: 'A name for the pin' },
      progress: { type: 'boolean', help: 'Show progress' },
      'max-depth': { type: 'integer', help: 'Sent by IPFS Cluster. As in Kubo, the pin has no limit of depth even so' },
    },
    network: 'optional',
    run({ args, options: { recursive, name, progress }, node, signal, formatCid }) {
      let Progress = 0
      async function pinAll(report?: () => void): Promise<{ Pins?: string[]; Progress?: number }> {
        const { pins } = await node()
        const Pins: string[] = []
        for (const path of args['ipfs-path']) {
          const before = Progress
          const onProgress = (blocks: number): void => {
            Progress = before + blocks
            report?.()
          }
          Pins.push(formatCid((await pins.add(path, { recursive, name, signal, onProgress })).cid))
        }
        return { Pins }
      }
      if (!progress) return pinAll()
      return streamOf<{ Pins?: string[]; Progress?: number }>(async (emit) => {
        const isDue = progressTimer()
        const result = await pinAll(() => isDue() && emit({ Progress }))
        emit({ Progress })
        emit(result)
      })
    },
    text: ({ Pins }, { options }) =>
      lines(Pins?.map((cid) => `pinned ${cid} ${options.recursive ? 'recursively' : 'directly'}`)),
    async cli({ options, run, show, terminal }) {
      const bar = terminal.progress({ unit: 'blocks' })
      for await (const value of run({ progress: options.progress ?? terminal.interactive })) {
        if (value.Pins === undefined) {
          bar.update(value.Progress ?? 0)
        } else {
          bar.end()
          await show(value)
        }
      }
    },
  }),

  'pin rm': command({
    summary: 'Remove pins, so that the next collection may take their blocks',
    args: { 'ipfs-path': { help: 'CIDs or paths', variadic: true, stdin: true, anyBytes: true } },
    options: { recursive: { type: 'boolean', alias: 'r', default: true, help: 'Remove a recursive pin too' } },
    network: 'optional',
    async run({ args, options: { recursive }, node, signal, formatCid }) {
      const { pins } = await node()
      const Pins: string[] = []
      for (const path of args['ipfs-path']) {
        const cid = await blockAt(await node(), path, { signal })
        await pins.rm(cid, { recursive, signal }).catch((cause: unknown) => {
          if (!hasCode(cause, 'ERR_NOT_FOUND')) throw cause
          // IPFS Cluster compares the whole text, so it cannot name the CID.
          throw new HashloomError('ERR_NOT_FOUND', 'not pinned or pinned indirectly', { cause })
        })
        Pins.push(formatCid(cid))
      }
      return { Pins }
    },
    text: ({ Pins }) => lines(Pins.map((cid) => `unpinned ${cid}`)),
  }),

  'pin update': command({
    summary: 'Move a recursive pin to a new version, reading only what differs',
    args: {
      'from-path': { help: 'What is pinned now', anyBytes: true },
      'to-path': { help: 'What to pin', anyBytes: true },
    },
    options: { unpin: { type: 'boolean', default: true, help: 'Remove the old pin' } },
    network: 'optional',
    async run({ args, options: { unpin }, node, signal, formatCid }) {
      const from = await blockAt(await node(), args['from-path'], { signal })
      const { cid } = await (await node()).pins.update(from, args['to-path'], { unpin, signal })
      return { Pins: [formatCid(from), formatCid(cid)] }
    },
    text: ({ Pins: [from, to] }) => `updated ${from} to ${to}\n`,
  }),

  'pin verify': command({
    summary: 'Check that every pinned block is stored and sound',
    options: {
      verbose: { type: 'boolean', help: 'List sound pins too' },
      quiet: { type: 'boolean', alias: 'q', help: 'Print only the CIDs of broken pins' },
    },
    async *run({ options, node, signal, formatCid }): AsyncIterable<VerifyOutput> {
      if (options.verbose && options.quiet) {
        throw new HashloomError('ERR_INVALID', 'the --verbose and --quiet options can not be used at the same time')
      }
      for await (const { cid, type, faults } of (await node()).pins.verify({ signal })) {
        const BadNodes = faults.map((fault) => ({ Cid: formatCid(fault.cid), Err: fault.error.message }))
        if (BadNodes.length > 0) yield { Cid: formatCid(cid), BadNodes }
        else if (options.verbose && type === 'recursive') yield { Cid: formatCid(cid), Ok: true }
      }
    },
    text({ Cid, BadNodes }, { options }) {
      if (options.quiet) return `${Cid}\n`
      if (BadNodes === undefined) return `${Cid} ok\n`
      return lines([`${Cid} broken`, ...BadNodes.map((bad) => `  ${bad.Cid}: ${bad.Err}`)])
    },
  }),
}
