import type { FileEntry } from '@hashloom/exporter'
import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { escapeName, lines } from '../text.ts'

interface FileObject {
  readonly Hash: string
  readonly Size: number
  readonly Type: string
  readonly Links: readonly { Name: string; Hash: string; Size: number; Type: string }[] | null
}

const TYPES = { file: 'File', directory: 'Directory', symlink: 'Symlink', unknown: 'Unknown' } as const

export const commands: Group = {
  'file ls': command({
    summary: 'List files and directories, as Kubo did until 0.23',
    args: { 'ipfs-path': { help: 'The files or directories', variadic: true, stdin: true, anyBytes: true } },
    network: 'optional',
    async run({ args, node: openNode, signal, formatCid }) {
      const node = await openNode()
      const hashes = new Map<string, string>()
      const objects = new Map<string, FileObject>()
      const linkOf = ({ name, cid, type, size, tsize }: FileEntry) => ({
        Name: name,
        Hash: formatCid(cid),
        Size: type === 'file' ? size : tsize,
        Type: TYPES[type],
      })
      for (const path of args['ipfs-path']) {
        const { cid, type, size } = await node.stat(path, { signal })
        if (type === 'unknown') throw new HashloomError('ERR_NOT_FILE', `${JSON.stringify(path)} is not UnixFS`)
        const hash = formatCid(cid)
        hashes.set(path, hash)
        if (objects.has(hash)) continue
        const links = []
        if (type === 'directory') for await (const entry of node.ls(cid, { signal })) links.push(linkOf(entry))
        objects.set(hash, { Hash: hash, Size: size, Type: TYPES[type], Links: type === 'directory' ? links : null })
      }
      return { Arguments: Object.fromEntries(hashes), Objects: Object.fromEntries(objects) }
    },
    text({ Arguments, Objects }) {
      const paths = Object.keys(Arguments).sort()
      const linksAt = (path: string): FileObject['Links'] => Objects[Arguments[path]!]!.Links
      const directories = paths.filter((path) => linksAt(path) !== null)
      const sections = paths.length > directories.length ? [lines(paths.filter((path) => linksAt(path) === null))] : []
      for (const hash of new Set(directories.map((path) => Arguments[path]!))) {
        const headings = paths.length > 1 ? directories.filter((path) => Arguments[path] === hash) : []
        const names = Objects[hash]!.Links!.map((link) => escapeName(link.Name))
        sections.push(lines([...headings.map((path) => `${escapeName(path)}:`), ...names]))
      }
      return sections.join('\n')
    },
  }),
}
