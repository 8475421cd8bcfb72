import { HashloomError } from '@hashloom/interface'
import type { Damage } from '@hashloom/pins'
import { type Command, command } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { progressTimer, streamOf } from './dag-stream.ts'

const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`

export const verifyCommand: Command = command({
  summary: 'Hash every block, and name what is damaged and what it belongs to',
  description: `It also looks for blocks that a pin or a database lacks, and checks the indexes of databases.
The exit status is 1 if any damage is left. To fetch blocks again, --repair needs a running daemon that has peers.`,
  options: {
    repair: { type: 'boolean', help: 'Fetch damaged blocks from peers and rebuild indexes; delete nothing' },
    drop: { type: 'boolean', help: 'Delete corrupt blocks' },
    heal: { type: 'boolean', help: 'Both --repair and --drop' },
    'accept-data': { type: 'boolean', help: 'Go on with pins, keys and roots that fail their checksum' },
    'heal-timeout': { type: 'string', default: '30s', help: 'How long to wait for each block' },
  },
  network: 'optional',
  run: ({ options, node, signal, online, formatCid }) =>
    streamOf<{ Msg: string; Progress: number }>(async (emit) => {
      const { describeKeeper } = await import('@hashloom/pins')
      const say = (Msg: string): unknown => emit({ Msg, Progress: 0 })
      const isDue = progressTimer()
      const repair = options.repair || options.heal
      const { damage, indexes, unchecked } = await (await node()).verify({
        signal,
        repair,
        drop: options.drop || options.heal,
        acceptData: options['accept-data'],
        timeout: parseDuration(options['heal-timeout'], 'option "heal-timeout"'),
        onProgress: (Progress) => isDue() && emit({ Msg: '', Progress }),
      })

      function describe({ cid, problem, keepers, outcome, reason }: Damage): string {
        const owners =
          keepers.length > 0 ? `belongs to ${keepers.map(describeKeeper).join(', ')}` : 'has no known owner'
        const why = reason ?? (repair && !online ? 'no daemon is running' : undefined)
        const notes = [
          outcome === 'fetched' ? 'fetched again' : why && `not fetched: ${why}`,
          outcome === 'dropped' && 'removed',
        ]
        return [`block ${formatCid(cid, { exact: true })} was ${problem} and ${owners}`, ...notes.filter(Boolean)].join(
          '; ',
        )
      }
      for (const each of damage) await say(describe(each))
      for (const { address, problem, rebuilt } of indexes) {
        await say(`the index of ${address} was damaged: ${problem}${rebuilt ? '; rebuilt' : ''}`)
      }
      if (unchecked > 0) await say(`${counted(unchecked, 'block')} not checked: the hash function is unknown`)
      if (damage.length + indexes.length === 0) return void say('verify complete, all blocks validated.')

      const count = (test: (each: Damage) => boolean): number => damage.filter(test).length
      const totals = [
        [count(({ problem }) => problem === 'corrupt'), 'blocks corrupt'],
        [count(({ problem }) => problem === 'missing'), 'blocks missing'],
        [count(({ outcome }) => outcome === 'dropped'), 'removed'],
        [count(({ outcome }) => outcome === 'fetched'), 'healed'],
        [indexes.length, 'indexes damaged'],
        [indexes.filter(({ rebuilt }) => rebuilt).length, 'rebuilt'],
      ] as const
      const summary = ['verify complete', ...totals.filter(([n]) => n > 0).map((total) => total.join(' '))].join(', ')
      // Dropping is a cure only for a block that nothing needs.
      const left = count(({ outcome, keepers }) => outcome === 'left' || (outcome === 'dropped' && keepers.length > 0))
      if (left > 0 || indexes.some(({ rebuilt }) => !rebuilt)) throw new HashloomError('ERR_CORRUPT', summary)
      say(summary)
    }),
  text: ({ Msg }) => `${Msg}\n`,
  async cli({ run, show, terminal }) {
    const bar = terminal.progress({ unit: 'blocks' })
    for await (const value of run()) {
      if (value.Msg === '') {
        bar.update(value.Progress)
      } else {
        bar.end()
        await show(value)
      }
    }
  },
})
