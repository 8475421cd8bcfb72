// Folders in which a repository must not be kept.
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { HashloomError } from '@hashloom/interface'

/** File systems that other machines may mount too, by Linux's names. They share neither locks nor mapped memory. */
const NETWORK =
  /^(nfs4?|cifs|smb3|smbfs|ceph|afs|coda|ncpfs|lustre|gfs2|ocfs2|gpfs|beegfs|vboxsf|fuse\.(sshfs|rclone|s3fs|gcsfuse|glusterfs|juicefs|ceph-fuse|davfs|seaweedfs))$/

/** Throws `ERR_INVALID`, having changed nothing, if `directory` is the repository of another program, such as Kubo. */
export function refuseForeignFolder(directory: string): void {
  const has = (name: string): boolean => fs.existsSync(join(directory, name))
  if (has('format') || !(has('datastore_spec') || (has('version') && has('config') && has('blocks')))) return
  throw new HashloomError(
    'ERR_INVALID',
    `${directory} is a Kubo repository, which Hashloom neither reads nor changes; give Hashloom a folder of its own`,
  )
}

/** Throws `ERR_UNSUPPORTED` if `directory`, which need not exist yet, is on a network file system. */
export function refuseNetworkFolder(directory: string): void {
  const type = networkType(directory)
  if (type === undefined) return
  throw new HashloomError(
    'ERR_UNSUPPORTED',
    `${directory} is on a network file system (${type}), where a repository's locks do not hold and it could be ` +
      'ruined; keep it on a local disk, to which the folder can be copied as it is',
  )
}

function networkType(directory: string): string | undefined {
  let existing = directory
  while (!fs.existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing)
  if (process.platform === 'win32') return fs.realpathSync.native(existing).startsWith('\\\\') ? 'SMB' : undefined
  if (!fs.existsSync('/proc/self/mountinfo')) return undefined
  const type = mountType(fs.readFileSync('/proc/self/mountinfo', 'utf8'), fs.realpathSync.native(existing))
  return NETWORK.test(type) ? type : undefined
}

/** The type of the mount that holds `path`: the one with the longest mount point, and of those the last. */
function mountType(mounts: string, path: string): string {
  let found = { point: '', type: '' }
  for (const [, escaped, type] of mounts.matchAll(/^(?:\S+ ){4}(\S+) .*? - (\S+)/gm)) {
    const point = join(
      escaped!.replace(/\\(\d{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8))),
      '/',
    )
    if (`${path}/`.startsWith(point) && point.length >= found.point.length) found = { point, type: type! }
  }
  return found.type
}
