export { buzhash } from './buzhash.ts'
export { fixedSize } from './fixed.ts'
export { parseChunker } from './parse.ts'
export { type RabinOptions, rabin } from './rabin.ts'
