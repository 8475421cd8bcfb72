import { ByteSet } from '@hashloom/byte-set'
import { findCodec, parseCid, transcode } from '@hashloom/dag'
import { LIMITS } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { contentOf, readBytes } from '../input.ts'
import { escapeName, formatSize } from '../text.ts'
import { ALLOW_BIG_BLOCK, makeBlock, storeBlock } from './block-write.ts'
import { carCommands } from './dag-car.ts'
import { formatLike } from './dag-paths.ts'
import { progressTimer, streamOf } from './dag-stream.ts'

/** JSON with white space can be several times the size of its block. */
const INPUT_LIMIT = 8 * LIMITS.blockSize

/** Until the last value, `Ratio` is absent. Like Kubo, it leaves out what is zero. */
interface StatSummary {
  UniqueBlocks?: number
  TotalSize?: number
  SharedSize?: number
  Ratio?: number
  DagStats: { Cid: string; Size?: number; NumBlocks: number }[]
}

function statText({ DagStats, TotalSize = 0, UniqueBlocks, SharedSize = 0, Ratio = 1 }: StatSummary): string {
  const heading = 'CID'.padEnd(DagStats[0]?.Cid.length ?? 0)
  const row = (cid: string, blocks: unknown, size: unknown): string => `${cid}\t${String(blocks).padEnd(15)}\t${size}\n`
  return `
${row(heading, 'Blocks', 'Size')}${DagStats.map(({ Cid, NumBlocks, Size = 0 }) => row(Cid, NumBlocks, Size)).join('')}
Summary
Total Size: ${TotalSize} (${formatSize(TotalSize)})
Unique Blocks: ${UniqueBlocks}
Shared Size: ${SharedSize} (${formatSize(SharedSize)})
Ratio: ${Ratio.toFixed(6)}


`
}

export const commands: Group = {
  ...carCommands,

  'dag put': command({
    summary: 'Store each input as a linked value',
    description: `A link is written {"/": "<cid>"}.\n\n  echo '{"a": [1, 2]}' | hashloom dag put`,
    files: { name: 'object data', help: 'The value', variadic: true },
    options: {
      'store-codec': { type: 'string', default: 'dag-cbor', help: 'The codec of the block' },
      'input-codec': { type: 'string', default: 'dag-json', help: 'The codec of the input' },
      pin: { type: 'boolean', help: 'Pin the block and all that it links to' },
      hash: { type: 'string', help: 'The hash function; by default Import.HashFunction, or sha2-256' },
      'allow-big-block': ALLOW_BIG_BLOCK,
    },
    async *run({ options, files, node, config, signal }) {
      const from = findCodec(options['input-codec']).code
      const { code } = findCodec(options['store-codec'])
      for await (const entry of files) {
        const bytes = transcode(await readBytes(contentOf(entry), INPUT_LIMIT, 'the input'), from, code)
        const block = await makeBlock(bytes, { code, hash: options.hash }, config)
        await storeBlock(await node(), block, options.pin, { signal })
        yield { Cid: { '/': block.cid.toString() } }
      }
    },
    async cli({ run, show, terminal, formatCid }) {
      for await (const value of run()) {
        if (terminal.json) await show(value)
        else await terminal.write(`${formatCid(parseCid(value.Cid['/']), { exact: true })}\n`)
      }
    },
  }),

  'dag get': command({
    summary: 'Print the value at a path',
    description: 'Under /ipfs/, a path names the entries of a directory. Under /ipld/, it names the fields of dag-pb.',
    args: { ref: { help: 'A CID or a path', stdin: true, anyBytes: true } },
    options: { 'output-codec': { type: 'string', default: 'dag-json', help: 'The codec to print it in' } },
    network: 'optional',
    async run({ args, options, node, signal }) {
      const codec = findCodec(options['output-codec'])
      const { dag, blocks } = await node()
      const { cid, remainder } = await dag.resolve(args.ref, { signal })
      const cbor = findCodec('dag-cbor')
      // A whole block goes from its bytes, so that a float stays a float.
      if (remainder.length === 0 && cid.code === cbor.code) {
        return transcode(await blocks.get(cid, { signal }), cbor.code, codec.code)
      }
      const { value } = await dag.get({ namespace: 'ipld', cid, segments: remainder }, { signal })
      // Not by way of CBOR, which has no escape for a name that is not UTF-8.
      return codec.name === 'dag-json' ? codec.encode(value) : transcode(cbor.encode(value), cbor.code, codec.code)
    },
  }),

  'dag tree': command({
    summary: 'List the paths inside a value',
    args: { ref: { help: 'A CID or a path', stdin: true, anyBytes: true } },
    options: { recursive: { type: 'boolean', alias: 'r', help: 'Go on into linked blocks' } },
    network: 'optional',
    async *run({ args, options: { recursive }, node, signal }) {
      for await (const Path of (await node()).dag.tree(args.ref, { recursive, signal })) yield { Path }
    },
    text: ({ Path }) => `${escapeName(Path)}\n`,
  }),

  'dag resolve': command({
    summary: 'Print the last block on a path, and what is left of the path',
    args: { ref: { help: 'A CID or a path', stdin: true, anyBytes: true } },
    network: 'optional',
    async run({ args, node, signal }) {
      const { cid, remainder } = await (await node()).dag.resolve(args.ref, { signal })
      return { Cid: { '/': cid.toString() }, RemPath: remainder.map((name) => `/${name}`).join('') }
    },
    async cli({ args, options, run, show, terminal, formatCid }) {
      for await (const value of run()) {
        const cid = parseCid(value.Cid['/'])
        const text =
          'cid-base' in options && options['cid-base'] ? formatCid(cid, { exact: true }) : formatLike(args.ref, cid)
        await (terminal.json ? show(value) : terminal.write(text + value.RemPath))
      }
    },
  }),

  'dag stat': command({
    summary: 'Count the blocks and bytes of DAGs, and what they share',
    args: { root: { help: 'CIDs or paths', variadic: true, stdin: true } },
    options: { progress: { type: 'boolean', alias: 'p', help: 'Show progress; by default, on a terminal' } },
    network: 'optional',
    run: ({ args, options, node, signal, formatCid }) =>
      streamOf<StatSummary>(async (emit) => {
        const { dag } = await node()
        const isDue = progressTimer()
        const unique = new ByteSet()
        const DagStats: StatSummary['DagStats'] = []
        let total = 0
        let sum = 0
        for (const root of args.root) {
          const stat = { Cid: '', Size: 0, NumBlocks: 0 }
          await dag.stat(root, {
            signal,
            onBlock({ cid, bytes }) {
              stat.Cid ||= formatCid(cid, { exact: true })
              stat.Size += bytes.length
              stat.NumBlocks++
              if (unique.add(cid.bytes)) total += bytes.length
              if (options.progress !== false && isDue())
                emit({ TotalSize: total, DagStats: [...DagStats, { ...stat }] })
            },
          })
          DagStats.push(stat)
          sum += stat.Size
        }
        const Ratio = total === 0 ? 1 : Number(Math.fround(sum / total).toPrecision(8))
        const sizes = { ...(total > 0 && { TotalSize: total }), ...(sum > total && { SharedSize: sum - total }) }
        emit({ UniqueBlocks: unique.size, ...sizes, Ratio, DagStats })
      }),
    text: statText,
    async cli({ options, run, show, terminal }) {
      const bar = terminal.progress()
      for await (const value of run({ progress: terminal.interactive && options.progress !== false })) {
        if (value.Ratio === undefined) {
          bar.update(value.TotalSize ?? 0)
        } else {
          bar.end()
          await show(value)
        }
      }
    },
  }),
}
