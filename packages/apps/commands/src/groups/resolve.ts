import { parseContentPath } from '@hashloom/dag/paths'
import { command, type Group } from '../definition.ts'
import { formatLike } from './dag-paths.ts'
import { SEARCH_OPTIONS, searchOptions } from './name-options.ts'

export const commands: Group = {
  resolve: command({
    summary: 'Resolve a name or path to a CID',
    args: {
      name: {
        help: 'A path, an IPNS name or a DNSLink, as /ipfs/…, /ipns/… or an address',
        stdin: true,
        anyBytes: true,
      },
    },
    options: {
      recursive: { type: 'boolean', alias: 'r', default: true, help: 'Follow names that point to names' },
      ...SEARCH_OPTIONS,
    },
    network: 'optional',
    async run({ args, options, node, signal, formatCid }) {
      const path = parseContentPath(args.name)
      const { names, dag } = await node()
      const search = { ...searchOptions(options), signal }
      const target = path.namespace === 'ipns' ? (await names.resolve(args.name, search)).path : path
      if (typeof target === 'string' && !options.recursive) return { Path: target }
      const { cid, remainder } = await dag.resolve(target, { signal })
      const root = 'cid-base' in options && options['cid-base'] ? formatCid(cid) : formatLike(args.name, cid)
      return { Path: ['', path.namespace === 'ipld' ? 'ipld' : 'ipfs', root, ...remainder].join('/') }
    },
    text: ({ Path }) => `${Path}\n`,
  }),
}
