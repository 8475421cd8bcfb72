export { wasmVerifier as batchVerifier } from '@hashloom/secp256k1-wasm'
