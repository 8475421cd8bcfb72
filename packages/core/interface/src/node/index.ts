export { makeDirectories } from './directories.ts'
export { createFree } from './free.ts'
export { QuickReads } from './quick-reads.ts'
export { checkNodeVersion } from './version.ts'
