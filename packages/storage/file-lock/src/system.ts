// Node has no call that locks a file. Koffi reaches the system's own, with no compiler, also on Alpine.
import koffi from 'koffi'

/** Locks whole files. A lock belongs to the open file, so two of them in one process exclude each other too. */
interface SystemLocks {
  /** False if another open file has a lock that is in the way. */
  tryLock(fd: number, exclusive: boolean): boolean
  unlock(fd: number): void
}

function failure(syscall: string, number: number): Error {
  const code = Object.entries(koffi.os.errno).find(([, value]) => value === number)?.[0]
  return Object.assign(new Error(`${code ?? number}: cannot lock a file, ${syscall}`), { code, syscall })
}

function posixLocks(): SystemLocks {
  const [SHARED, EXCLUSIVE, NO_WAIT, UNLOCK] = [1, 2, 4, 8]
  const flock = koffi.load(null).func('int flock(int, int)')
  return {
    tryLock(fd, exclusive) {
      if (flock(fd, (exclusive ? EXCLUSIVE : SHARED) | NO_WAIT) === 0) return true
      const number = koffi.errno()
      if (number === koffi.os.errno.EAGAIN) return false
      throw failure('flock', number)
    },
    unlock: (fd) => flock(fd, UNLOCK),
  }
}

function windowsLocks(): SystemLocks {
  const [NO_WAIT, EXCLUSIVE] = [1, 2]
  const handleOf = koffi.load(null).func('intptr_t uv_get_osfhandle(int)')
  const kernel = koffi.load('kernel32.dll')
  const lock = kernel.func('int __stdcall LockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)')
  const unlock = kernel.func('int __stdcall UnlockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, void *)')
  // Windows forbids reading what is locked, so the lock is on one byte far past the end: the offset in an OVERLAPPED.
  const place = Buffer.alloc(32)
  place.writeUInt32LE(2 ** 30, 2 * koffi.sizeof('void *'))
  return {
    tryLock: (fd, exclusive) => lock(handleOf(fd), (exclusive ? EXCLUSIVE : 0) | NO_WAIT, 0, 1, 0, place) !== 0,
    unlock: (fd) => unlock(handleOf(fd), 0, 1, 0, place),
  }
}

export const system: SystemLocks = process.platform === 'win32' ? windowsLocks() : posixLocks()
