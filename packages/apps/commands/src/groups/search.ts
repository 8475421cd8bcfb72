import { findCodec, parseCid } from '@hashloom/dag'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { empty, restore, type SearchFilter } from '@hashloom/search-log'
import { command, type Group } from '../definition.ts'
import { fileRecords, RECORD_OPTIONS, showNotes } from '../record-files.ts'

/** `field=words` for one field, and bare words for any. */
function filterOf(terms: readonly string[]): SearchFilter {
  const filter = new Map<string, string>()
  for (const term of terms) {
    const split = term.indexOf('=')
    const field = split > 0 ? term.slice(0, split) : '*'
    filter.set(field, `${filter.get(field) ?? ''} ${term.slice(split + 1)}`)
  }
  return Object.fromEntries(filter)
}

function asJson(element: unknown): unknown {
  return JSON.parse(new TextDecoder().decode(findCodec('dag-json').encode(element)))
}

export const commands: Group = {
  'search index': command({
    summary: 'Make a search log of the records in a file, and print its CID',
    description: `The file is JSON Lines, a JSON array, CSV, or plain text with one entry a line.

  hashloom search index chat.jsonl
  hashloom search index --append=<cid> today.jsonl`,
    files: { name: 'file', help: 'The records' },
    options: {
      append: { type: 'string', help: 'Add the records to this search log, which stays valid' },
      'bucket-size': { type: 'integer', help: 'How many entries a block holds. The default is 32' },
      pin: { type: 'boolean', default: true, help: 'Keep the log from garbage collection' },
      ...RECORD_OPTIONS,
    },
    network: 'optional',
    async run(request) {
      const { options, node, signal, formatCid } = request
      const { repository, blocks, pins } = await node()
      const notes: string[] = []
      let place: string | undefined
      async function* elements(): AsyncGenerator<unknown> {
        for await (const record of fileRecords(request, notes)) {
          place = record.place
          yield record.value
          place = undefined
        }
      }
      return withLease(repository, async (lease) => {
        const store = { get: blocks.get.bind(blocks), putMany: lease.putMany.bind(lease) }
        const bucketSize = options['bucket-size']
        const start =
          options.append === undefined ? empty(store, { bucketSize }) : await restore(store, options.append, { signal })
        if (bucketSize !== undefined && bucketSize !== start.bucketSize) {
          throw new HashloomError(
            'ERR_INVALID',
            `the bucket size of ${options.append} is ${start.bucketSize}, and cannot change`,
          )
        }
        const log = await start.concat(elements(), { signal }).catch((cause) => {
          const refused = place !== undefined && (hasCode(cause, 'ERR_INVALID') || hasCode(cause, 'ERR_LIMIT'))
          throw refused ? new HashloomError(cause.code, `${place}: ${messageOf(cause)}`, { cause }) : cause
        })
        if (log.length === start.length) notes.push('the file holds no records')
        const cid = await log.persist({ signal })
        if (options.pin) await pins.add(cid, { signal })
        return { Cid: formatCid(cid), Length: log.length, Notes: notes }
      })
    },
    text: ({ Cid }) => `${Cid}\n`,
    async cli({ run, show, terminal }) {
      for await (const value of run()) {
        showNotes(terminal, value.Notes)
        await show(value)
      }
    },
  }),

  'search find': command({
    summary: 'Print the entries of a search log that hold all the given words',
    description: `Each line is an entry's index, a tab, and the entry. Case does not matter, and words match whole. Only
the blocks that the search visits are fetched, from the daemon's peers or from --peer.

  hashloom search find <cid> from=ada body=lol
  hashloom search find <cid> --reverse --limit=10 timeout`,
    args: {
      cid: { help: 'The search log' },
      term: { help: 'field=words, or words for any field', variadic: true, optional: true },
    },
    options: {
      offset: { type: 'integer', help: 'The index to start from' },
      limit: { type: 'integer', alias: 'n', help: 'Stop after this many entries' },
      reverse: { type: 'boolean', help: 'Start with the newest' },
      peer: { type: 'strings', help: 'Connect to this address, to fetch the blocks from it' },
    },
    network: 'own',
    async *run({ args, options: { offset, reverse, peer = [], limit = Number.POSITIVE_INFINITY }, node, signal }) {
      if (limit < 0) throw new HashloomError('ERR_INVALID', `the limit is ${limit}; it cannot be negative`)
      const filter = filterOf(args.term)
      const { blocks, network } = await node()
      if (peer.length > 0 && network === undefined) throw new HashloomError('ERR_OFFLINE', '--peer needs the network')
      await Promise.all(peer.map((address) => network!.connect(address, { signal })))
      const cid = parseCid(args.cid)
      const session = blocks.session(cid)
      signal.addEventListener('abort', () => session.close())
      const log = await restore(session, cid, { signal })
      const matches = log.iterator({ filter, offset, reverse, signal })
      let count = 0
      for (; count < limit; count++) {
        const found = await matches.next()
        if (found === undefined) break
        yield { Index: found.index, Element: asJson(found.element) }
      }
      if (count > 0) return
      // A misspelt field would look just like a search with no result.
      const { names, complete } = await log.fields({ signal })
      const unknown = Object.keys(filter).find((field) => field !== '*' && !names.includes(field))
      if (complete && names.length > 0 && unknown !== undefined) {
        const known = names.map((name) => JSON.stringify(name)).join(', ')
        throw new HashloomError(
          'ERR_NOT_FOUND',
          `no entry has the field ${JSON.stringify(unknown)}; the fields are ${known}`,
        )
      }
    },
    text: ({ Index, Element }) =>
      `${Index}\t${typeof Element === 'string' && !Element.includes('\n') ? Element : JSON.stringify(Element)}\n`,
  }),
}
