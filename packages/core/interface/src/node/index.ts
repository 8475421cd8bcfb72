export { makeDirectories } from './directories.ts'
export { createFree } from './free.ts'
export { checkNodeVersion } from './version.ts'
