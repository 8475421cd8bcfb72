import { HashloomError, hasCode, LIMITS } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import { command, type Group } from '../definition.ts'
import { contentOf, readBytes } from '../input.ts'
import { codecCode } from '../multicodecs.ts'
import { ALLOW_BIG_BLOCK, makeBlock, storeBlock } from './block-write.ts'
import { blockAt } from './dag-paths.ts'

const OLD_FORMATS: ReadonlyMap<string, string> = new Map(
  Object.entries({ v0: 'dag-pb', protobuf: 'dag-pb', cbor: 'dag-cbor' }),
)

/** Kubo's reason, and then ours, which names all that keeps the block. */
async function whyNotRemoved(node: HashloomNode, cid: CID, error: HashloomError, via?: string): Promise<string> {
  if (error.code === 'ERR_NOT_FOUND') return `ipld: could not find ${cid}`
  if (via === undefined) return error.message
  const pin = await node.pins.get(cid)
  return `${pin === undefined ? `pinned via ${via}` : `pinned: ${pin.type}`}; ${error.message}`
}

export const commands: Group = {
  'block get': command({
    summary: 'Print the bytes of a block',
    args: { cid: { help: 'A CID or a path', stdin: true, anyBytes: true } },
    network: 'optional',
    async run({ args, node, signal, describe }) {
      const bytes = await (await node()).blocks.get(await blockAt(await node(), args.cid, { signal }), { signal })
      describe({ type: 'application/vnd.ipld.raw' })
      return bytes
    },
  }),

  'block stat': command({
    summary: 'Print the size of a block',
    args: { cid: { help: 'A CID or a path', stdin: true, anyBytes: true } },
    network: 'optional',
    async run({ args, node, signal, formatCid }) {
      const cid = await blockAt(await node(), args.cid, { signal })
      return { Key: formatCid(cid, { exact: true }), Size: (await (await node()).blocks.get(cid, { signal })).length }
    },
    text: ({ Key, Size }) => `Key: ${Key}\nSize: ${Size}\n`,
  }),

  'block put': command({
    summary: 'Store each input as one block',
    description: 'The codec is a label in the CID: the bytes are not checked against it.',
    files: { name: 'data', help: 'The bytes, 2 MiB at most', variadic: true },
    options: {
      'cid-codec': { type: 'string', default: 'raw', help: 'The codec that the CID names' },
      mhtype: { type: 'string', help: 'The hash function; by default Import.HashFunction, or sha2-256' },
      mhlen: { type: 'integer', default: -1, help: 'Cut the digest to this many bytes; -1 keeps all' },
      pin: { type: 'boolean', default: false, help: 'Pin the block and all that it links to' },
      'allow-big-block': ALLOW_BIG_BLOCK,
      format: { type: 'string', alias: 'f', help: 'The older form of --cid-codec; v0 gives a version 0 CID' },
    },
    async *run({ options, files, node, config, signal, formatCid }) {
      const { format, 'cid-codec': codec, mhtype, mhlen } = options
      if (format && codec !== 'raw') {
        throw new HashloomError(
          'ERR_INVALID',
          'unable to use "format" (deprecated) and a custom "cid-codec" at the same time',
        )
      }
      const form = {
        code: codecCode(format ? (OLD_FORMATS.get(format) ?? format) : codec),
        version: format === 'v0' ? 0 : 1,
        hash: mhtype,
        length: mhlen === -1 ? undefined : mhlen,
      } as const
      for await (const entry of files) {
        const what = options['allow-big-block'] ? 'even with --allow-big-block, the block' : 'the block'
        const block = await makeBlock(await readBytes(contentOf(entry), LIMITS.blockSize, what), form, config)
        await storeBlock(await node(), block, options.pin, { signal })
        yield { Key: formatCid(block.cid, { exact: true }), Size: block.bytes.length }
      }
    },
    text: ({ Key }) => `${Key}\n`,
  }),

  'block rm': command({
    summary: 'Delete blocks that nothing keeps',
    description: 'A block is refused if a pin, the mutable file system, a database or a running operation needs it.',
    args: { cid: { help: 'CIDs or paths', variadic: true } },
    options: {
      force: { type: 'boolean', alias: 'f', help: 'Take an absent block as removed' },
      quiet: { type: 'boolean', alias: 'q', help: 'Print only failures' },
    },
    async *run({ args, options, node, signal, formatCid }): AsyncIterable<{ Hash: string; Error?: string }> {
      const { removeBlocks } = await import('@hashloom/pins')
      const cids: CID[] = []
      for (const path of args.cid) cids.push(await blockAt(await node(), path, { signal }))
      for (const { cid, error, pins } of await removeBlocks((await node()).repository, cids, { signal })) {
        const Hash = formatCid(cid, { exact: true })
        if (error !== undefined && !(options.force && hasCode(error, 'ERR_NOT_FOUND')))
          yield { Hash, Error: await whyNotRemoved(await node(), cid, error, pins?.[0]) }
        else if (!options.quiet) yield { Hash }
      }
    },
    text: ({ Hash }) => `removed ${Hash}\n`,
    async cli({ run, show, terminal }) {
      let failed = false
      for await (const value of run()) {
        failed ||= value.Error !== undefined
        if (value.Error === undefined || terminal.json) await show(value)
        else terminal.warn(`cannot remove ${value.Hash}: ${value.Error}\n`)
      }
      if (failed) throw new HashloomError('ERR_DENIED', 'some blocks not removed')
    },
  }),
}
