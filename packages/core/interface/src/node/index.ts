export { makeDirectories } from './directories.ts'
export { checkNodeVersion } from './version.ts'
