export { createNames, type NamesParts } from './names.ts'
