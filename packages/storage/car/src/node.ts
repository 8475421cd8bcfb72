export { type CarFile, createCarFile } from './node/file.ts'
