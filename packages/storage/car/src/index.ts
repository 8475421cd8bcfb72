export type { CarSource } from './input.ts'
export { type Car, type CarBlock, type ImportedCar, importCar, type ReadCarOptions, readCar } from './read.ts'
export { encodeCar, exportCar } from './write.ts'
