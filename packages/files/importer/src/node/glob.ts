import { HashloomError } from '@hashloom/interface'
import picomatch from 'picomatch'
import { type DiskEntry, type FolderOptions, folderEntries } from './folder.ts'

/**
 * The entries below `folder` whose paths match a pattern, with paths relative to it unless `name` gives them a parent.
 * A pattern that starts with `!` takes matches away.
 */
export function* globEntries(
  folder: string,
  patterns: string | readonly string[],
  options: FolderOptions = {},
): Generator<DiskEntry> {
  const all = [patterns].flat()
  const wanted = all.filter((pattern) => !picomatch.scan(pattern).negated)
  const scans = wanted.map((pattern) => picomatch.scan(pattern, { unescape: true }))
  if (wanted.length === 0 || wanted.some((pattern) => /^$|^\/|(^|\/)\.\.(\/|$)/.test(pattern))) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(patterns)} does not name anything inside the folder`)
  }
  const unwanted = all.filter((pattern) => !wanted.includes(pattern)).map((pattern) => pattern.slice(1))
  const matches = picomatch(wanted, { dot: true, ignore: unwanted })
  const mayHoldMatch = (path: string): boolean =>
    scans.some(({ base }) => base === '' || `${path}/`.startsWith(`${base}/`) || base.startsWith(`${path}/`))
  const filter = (path: string, isDirectory: boolean): boolean =>
    (matches(path) || (isDirectory && mayHoldMatch(path))) && (options.filter?.(path, isDirectory) ?? true)

  const prefix = options.name ? `${options.name}/` : ''
  for (const entry of folderEntries(`${folder}/`, { ...options, name: '', filter })) {
    if (entry.path !== '' && matches(entry.path)) yield { ...entry, path: prefix + entry.path }
  }
}
