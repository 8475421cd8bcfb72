export { type CreateNamesOptions, createNames } from './names.ts'
