/**
 * Locks on files that the kernel releases when their process dies, however it dies. They hold between containers that
 * share a volume, where a process id says nothing. For Node.
 *
 * @example
 * ```js
 * import { FileLock, isLocked } from '@hashloom/file-lock'
 *
 * const lock = new FileLock('job.lock')
 * console.log(lock.tryLock(), isLocked('job.lock')) // => true true
 * lock.close()
 * console.log(isLocked('job.lock')) // => false
 * ```
 *
 * @module
 */
export { FileLock, isLocked } from './file-lock.ts'
