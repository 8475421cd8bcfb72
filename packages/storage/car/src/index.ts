/**
 * Streams CAR files: version 1 out, with the bytes of `ipfs dag export`, and versions 1 and 2 in, with every block
 * hashed.
 *
 * @example
 * ```js
 * import { encodeCar, readCar } from '@hashloom/car'
 * import { CID } from 'multiformats/cid'
 *
 * const cid = CID.parse('bafkreiepinbumzepnoln7co5vea4kf3lcctnqolb3u6bvsellgznymt2uq')
 * const car = await readCar(encodeCar([cid], [{ cid, bytes: new TextEncoder().encode('hi') }]))
 * for await (const { bytes, offset } of car.blocks) console.log(offset, new TextDecoder().decode(bytes)) // => 59 hi
 * ```
 *
 * @module
 */

export type { CarSource } from './input.ts'
export { type Car, type CarBlock, type ImportedCar, importCar, type ReadCarOptions, readCar } from './read.ts'
export { encodeCar, exportCar } from './write.ts'
