import { HashloomError, messageOf } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { edgeWalker } from './refs-walk.ts'

export const commands: Group = {
  refs: command({
    summary: 'List the blocks that a block links to',
    description: `Each block that is listed is read, so with a daemon running, "refs -r" also fetches a whole DAG.

  hashloom refs -r -u <cid>
  hashloom refs --format='<linkname> <dst>' <cid>`,
    args: { 'ipfs-path': { help: 'Where to start', variadic: true, stdin: true, anyBytes: true } },
    options: {
      format: { type: 'string', default: '<dst>', help: 'What to print for a link, from <src>, <dst> and <linkname>' },
      edges: { type: 'boolean', alias: 'e', help: 'Print "<src> -> <dst>"' },
      unique: { type: 'boolean', alias: 'u', help: 'List each block once' },
      recursive: { type: 'boolean', alias: 'r', help: 'Follow the links too' },
      'max-depth': { type: 'integer', default: -1, help: 'With --recursive, how many links deep to go' },
    },
    network: 'optional',
    async *run({ args, options, node: openNode, signal, formatCid }) {
      if (options.edges && options.format !== '<dst>') {
        throw new HashloomError('ERR_INVALID', 'using format argument with edges is not allowed')
      }
      const format = options.edges ? '<src> -> <dst>' : options.format || '<dst>'
      const maxDepth = options.recursive ? options['max-depth'] : 1
      const edgesUnder = edgeWalker({ unique: options.unique === true, maxDepth, signal })
      const node = await openNode()
      const roots = []
      for (const path of args['ipfs-path']) roots.push((await node.dag.resolve(path, { signal })).cid)
      for (const cid of roots) {
        const session = node.blocks.session(cid, { cache: true })
        try {
          const root = { cid, bytes: await session.get(cid, { signal }) }
          for await (const { from, to, name } of edgesUnder(session, root)) {
            const fill = (token: string): string =>
              token === '<linkname>' ? name : formatCid(token === '<src>' ? from : to)
            yield { Ref: format.replace(/<(src|dst|linkname)>/g, fill), Err: '' }
          }
        } catch (error) {
          signal.throwIfAborted()
          yield { Ref: '', Err: messageOf(error) }
        } finally {
          session.close()
        }
      }
    },
    text({ Ref, Err }) {
      if (Err !== '') throw new HashloomError('ERR_REFS', Err)
      return `${Ref}\n`
    },
    async cli({ run, show }) {
      for await (const value of run()) {
        await show(value)
        if (value.Err !== '') throw new HashloomError('ERR_REFS', value.Err)
      }
    },
  }),
}
