// LMDB's lock file. Each process that has the table open shares a lock on byte 0, and locks the byte of its process id.
// Only Linux has containers in which ids repeat, and elsewhere these functions find nobody.
import fs from 'node:fs'
import koffi from 'koffi'

const [TRY_LOCK, TEST] = [2, 3]
/** What LMDB needs for its header and 1,024 readers. */
const SIZE = 65_744

const libc = process.platform === 'linux' ? koffi.load(null) : undefined
const lseek = libc?.func('long lseek(int, long, int)')
const lockf = libc?.func('int lockf(int, int, long)')

function lockByte(fd: number, offset: number, how: number): boolean {
  lseek!(fd, offset, 0)
  return lockf!(fd, how, 1) === 0
}

/** Where this process has the file open already. Closing another descriptor of it would end all of LMDB's locks. */
function ownDescriptor(path: string): number | undefined {
  const { dev, ino } = fs.statSync(path, { bigint: true })
  return fs
    .readdirSync('/proc/self/fd')
    .map(Number)
    .find((fd) => {
      try {
        const stats = fs.fstatSync(fd, { bigint: true })
        return stats.dev === dev && stats.ino === ino
      } catch {
        // The descriptor by which the list was read is in it, and is closed by now.
        return false
      }
    })
}

function canLook(path: string): boolean {
  return libc !== undefined && fs.existsSync('/proc/self/fd') && fs.existsSync(path)
}

/** Whether a process other than this one, in any container, has this id and the table at `table` open. */
export function isOpenBy(table: string, pid: number): boolean {
  const path = `${table}-lock`
  if (!canLook(path)) return false
  const own = ownDescriptor(path)
  const fd = own ?? fs.openSync(path, 'r')
  try {
    return !lockByte(fd, pid, TEST)
  } finally {
    if (own === undefined) fs.closeSync(fd)
  }
}

/** Keeps all others from opening the table until this process closes it. False if one has it open. */
export function takeAlone(table: string): boolean {
  const path = `${table}-lock`
  const fd = canLook(path) ? ownDescriptor(path) : undefined
  return fd === undefined || lockByte(fd, 0, TRY_LOCK)
}

/** LMDB would make the file sparse and map it, and on a full disk touching such a page kills the process. */
export function makeLockFile(table: string): void {
  const path = `${table}-lock`
  if (!fs.statSync(path, { throwIfNoEntry: false })?.size) {
    fs.appendFileSync(path, new Uint8Array(SIZE), { mode: 0o600 })
  }
}
