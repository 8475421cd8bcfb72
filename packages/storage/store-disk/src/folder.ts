// Folders in which a repository must not be kept.
import fs from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { HashloomError } from '@hashloom/interface'

/** Linux's flag for opening a path that need not be readable. */
const O_PATH = 0o10000000

/** ext4, XFS, Btrfs and tmpfs, by the numbers of `statfs`, which is quicker to ask than the list of mounts. */
const LOCAL = [0xef53, 0x58465342, 0x9123683e, 0x01021994]

/** File systems that other machines may mount too, by Linux's names. They share neither locks nor mapped memory. */
const NETWORK =
  /^(nfs4?|cifs|smb3|smbfs|ceph|afs|coda|ncpfs|lustre|gfs2|ocfs2|gpfs|beegfs|vboxsf|fuse\.(sshfs|rclone|s3fs|gcsfuse|glusterfs|juicefs|ceph-fuse|davfs|seaweedfs))$/

/**
 * Throws `ERR_INVALID`, having changed nothing, if `directory` is Kubo's repository, or has a name that is not UTF-8.
 * `openDiskRepository` does this itself; call it before you write files of your own beside a repository.
 */
export function checkRepositoryFolder(directory: string): void {
  // Node puts U+FFFD for such bytes, and making that path would make a second folder beside the one that was meant.
  const doubtful = /^.*[\ufffd\p{Cs}][^/\\]*/su.exec(resolve(directory))?.[0]
  if (doubtful !== undefined && !fs.existsSync(doubtful)) {
    throw new HashloomError(
      'ERR_INVALID',
      `the path ${JSON.stringify(doubtful)} is not UTF-8; keep the repository elsewhere`,
    )
  }
  const has = (name: string): boolean => fs.existsSync(join(directory, name))
  if (has('format') || !(has('datastore_spec') || (has('version') && has('config') && has('blocks')))) return
  throw new HashloomError(
    'ERR_INVALID',
    `${directory} is a Kubo repository, which Hashloom does not work in; give Hashloom a folder of its own, and ` +
      `copy Kubo's data into that with 'hashloom repo import-kubo ${directory}'`,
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
  if (!fs.existsSync('/proc/self/mountinfo') || LOCAL.includes(fs.statfsSync(existing).type)) return undefined
  const type = mountType(existing)
  return type !== undefined && NETWORK.test(type) ? type : undefined
}

/** By name, since `statfs` gives all that is mounted through FUSE one number. */
function mountType(path: string): string | undefined {
  const fd = fs.openSync(path, O_PATH)
  try {
    const id = /^mnt_id:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, 'latin1'))?.[1]
    return new RegExp(`^${id} .*? - (\\S+)`, 'm').exec(fs.readFileSync('/proc/self/mountinfo', 'latin1'))?.[1]
  } finally {
    fs.closeSync(fd)
  }
}
