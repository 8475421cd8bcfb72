export { loadSecp256k1 } from './secp256k1/load.ts'
