import { parseCid } from '@hashloom/dag'
import type { CheckedReference, Filestore } from '@hashloom/filestore'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { CommandContext } from '../context.ts'
import { command, type Group } from '../definition.ts'
import { findFilestore, notEnabled } from '../setup/filestore.ts'
import { escapeControls } from '../text.ts'

/** Kubo's numbers. `ERROR` is for an argument that is no CID. */
const STATUS = { ok: 0, error: 10, 'no-file': 11, changed: 12, ERROR: 20, missing: 30 } as const

interface Row {
  readonly Status: number
  readonly ErrorMsg: string
  readonly Key: { readonly '/': string } | null
  readonly FilePath: string
  readonly Offset: number
  readonly Size: number
}

interface Selection {
  readonly cids: readonly string[]
  readonly fileOrder: boolean | undefined
  readonly verify?: boolean
  readonly remove?: boolean | undefined
}

const ARGS = { obj: { help: 'CIDs of blocks; by default all', optional: true, variadic: true } } as const
const FILE_ORDER = { 'file-order': { type: 'boolean', help: 'Sort by source and offset' } } as const
const NO_ROW = { Key: null, FilePath: '', Offset: 0, Size: 0 }

async function filestoreOf({ node, config }: CommandContext): Promise<Filestore> {
  const filestore = findFilestore(await node())
  if (filestore === undefined) throw notEnabled('filestore is not enabled', config)
  return filestore
}

const isBad = ({ Status }: Row): boolean => Status !== STATUS.ok && Status !== STATUS.ERROR

async function* rows(context: CommandContext, { cids, fileOrder, verify, remove }: Selection): AsyncGenerator<Row> {
  const { signal, formatCid } = context
  const filestore = await filestoreOf(context)

  function rowOf({ cid, source, offset, size, status, problem = '' }: CheckedReference): Row {
    const Key = { '/': formatCid(cid) }
    return { Status: STATUS[status], ErrorMsg: problem, Key, FilePath: source, Offset: offset, Size: size }
  }

  async function check(cid: CID): Promise<Row> {
    const found = await filestore.verify(cid, { signal })
    const missing = { ...NO_ROW, Status: STATUS.missing, ErrorMsg: `ipld: could not find ${cid}` }
    const row = found ? rowOf(found) : { ...missing, Key: { '/': formatCid(cid) } }
    if (remove && isBad(row)) await filestore.forget(cid, { signal })
    return row
  }

  for (const text of cids) {
    let cid: CID
    try {
      cid = parseCid(text)
    } catch (error) {
      yield { ...NO_ROW, Status: STATUS.ERROR, ErrorMsg: `${text}: ${messageOf(error)}` }
      continue
    }
    yield await check(cid)
  }
  if (cids.length > 0) return
  const listed = filestore.list({ signal })
  for await (const each of fileOrder ? await inFileOrder(listed) : listed) {
    yield verify ? await check(each.cid) : rowOf({ ...each, status: 'ok' })
  }
}

async function inFileOrder<T extends { source: string; offset: number }>(listed: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = []
  for await (const each of listed) all.push(each)
  return all.sort((a, b) => (a.source === b.source ? a.offset - b.offset : a.source < b.source ? -1 : 1))
}

function describe({ Key, FilePath, Offset, Size }: Row): string {
  if (Key === null) return '<corrupt key>'
  if (FilePath === '') return Key['/']
  return `${Key['/'].padEnd(50)} ${String(Size).padStart(6)} ${escapeControls(FilePath)} ${Offset}`
}

export const commands: Group = {
  'filestore ls': command({
    summary: 'List the blocks that were not copied in, each with its size, source and offset',
    args: ARGS,
    options: FILE_ORDER,
    run: (request) => rows(request, { cids: request.args.obj, fileOrder: request.options['file-order'] }),
    text: (row) => `${describe(row)}\n`,
    async cli({ run, show, terminal }) {
      let failed = false
      for await (const row of run()) {
        failed ||= row.ErrorMsg !== ''
        if (row.ErrorMsg === '' || terminal.json) await show(row)
        else terminal.warn(`${escapeControls(row.ErrorMsg)}\n`)
      }
      if (failed) throw new HashloomError('ERR_NOT_FOUND', 'errors while displaying some entries')
    },
  }),

  'filestore verify': command({
    summary: 'Read the source of each such block, and say whether it still matches',
    description: `The status is ok, changed, no-file, error (the source cannot be read) or missing (the block has no source).
As in Kubo, the exit status is 0 whatever is found; that of 'repo verify' is 1 if a block cannot be read.`,
    args: ARGS,
    options: {
      ...FILE_ORDER,
      'remove-bad-blocks': { type: 'boolean', help: 'Forget each block that is not ok, even a pinned one' },
    },
    run(request) {
      const { 'file-order': fileOrder, 'remove-bad-blocks': remove } = request.options
      return rows(request, { cids: request.args.obj, fileOrder, verify: true, remove })
    },
    text(row, { options }) {
      const [status] = Object.entries(STATUS).find(([, number]) => number === row.Status) ?? ['???']
      const action = options['remove-bad-blocks'] ? (isBad(row) ? ' remove' : ' keep') : ''
      return `${status.padEnd(7)} ${describe(row)}${action}\n`
    },
    async cli({ run, show, terminal }) {
      for await (const row of run()) {
        if (row.Status === STATUS.ERROR) terminal.warn(`${escapeControls(row.ErrorMsg)}\n`)
        await show(row)
      }
    },
  }),

  'filestore dups': command({
    summary: 'List the blocks that have both a source and a copy in the repository',
    async *run(request) {
      const { signal, formatCid } = request
      const filestore = await filestoreOf(request)
      for await (const { cid } of filestore.list({ signal })) {
        if (await filestore.isCopied(cid, { signal })) yield { Ref: formatCid(cid), Err: '' }
      }
    },
    text: ({ Ref }) => `${Ref}\n`,
  }),

  'urlstore add': command({
    summary: 'Add the content of a URL without copying it in',
    description: "It gives the CID of 'add --nocopy --cid-version=1 URL', and needs Experimental.UrlstoreEnabled.",
    args: { url: { help: 'An HTTP or HTTPS URL' } },
    options: {
      trickle: { type: 'boolean', alias: 't', help: 'Use the trickle layout' },
      pin: { type: 'boolean', default: true, help: 'Pin it, so that no collection takes it' },
    },
    async run({ args: { url }, options, node, config, signal, formatCid }) {
      if (!/^https?:\/\//.test(url)) throw new HashloomError('ERR_INVALID', `unsupported url syntax: ${url}`)
      const opened = await node()
      const writer = await findFilestore(opened)?.writer({ signal })
      if (writer === undefined) throw notEnabled('urlstore is not enabled', config)
      try {
        const onLeaf = await writer.from(url)
        const settings = { cidVersion: 1, rawLeaves: true, layout: options.trickle ? 'trickle' : undefined } as const
        const { cid, size } = await opened.add(new URL(url), { ...settings, pin: options.pin, writer, onLeaf, signal })
        return { Key: formatCid(cid), Size: size }
      } finally {
        await writer.release()
      }
    },
    text: ({ Key }) => `${Key}\n`,
  }),
}
