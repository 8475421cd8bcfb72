/**
 * A string, so that the worker needs no file of its own, which a bundler would lose. Its first message is the compiled
 * module, and each later one a list of checks. The module expects its host to lay out its memory, so this holds for one
 * build, and the package asks for that version alone.
 */
export const WORKER_SOURCE: string = `
const [PAGES, HEAP_END_AT, STACK, STACK_SIZE] = [256, 68736, 68752, 5 << 20]
const FOR_VERIFYING = 0x101

function start(module) {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES })
  const [bytes, words] = [new Uint8Array(memory.buffer), new Uint32Array(memory.buffer)]
  words[HEAP_END_AT / 4] = STACK + STACK_SIZE
  const abort = () => { throw new Error('libsecp256k1 has aborted') }
  const { exports: lib } = new WebAssembly.Instance(module, {
    env: {
      memory, table: new WebAssembly.Table({ element: 'anyfunc', initial: 6, maximum: 6 }), tableBase: 0,
      DYNAMICTOP_PTR: HEAP_END_AT, STACKTOP: STACK, getTotalMemory: () => bytes.length,
      abort, _abort: abort, enlargeMemory: abort, abortOnCannotGrowMemory: abort, ___setErrNo: abort,
      _emscripten_memcpy_big: (to, from, size) => (bytes.copyWithin(to, from, from + size), to),
    },
  })
  const context = lib._secp256k1_context_create(FOR_VERIFYING)
  const [input, point, parsed, size] = [80, 64, 64, 4].map((length) => lib._malloc(length))
  let [lastKey, keyIsValid] = []

  return ([key, digest, der]) => {
    if (key.length !== 33 || digest.length !== 32 || der.length === 0 || der.length > 72) return false
    if (key !== lastKey) {
      bytes.set(lastKey = key, input)
      keyIsValid = lib._secp256k1_ec_pubkey_parse(context, point, input, 33) === 1
    }
    bytes.set(der, input)
    if (!keyIsValid || lib._secp256k1_ecdsa_signature_parse_der(context, parsed, input, der.length) !== 1) return false
    // Only the one shortest DER counts, whatever the parser lets through.
    words[size / 4] = 72
    lib._secp256k1_ecdsa_signature_serialize_der(context, input, size, parsed)
    if (words[size / 4] !== der.length || der.some((byte, at) => byte !== bytes[input + at])) return false
    bytes.set(digest, input)
    return lib._secp256k1_ecdsa_verify(context, parsed, input, point) === 1
  }
}

let verify
onmessageerror = () => { throw new Error('a message could not be read') }
onmessage = ({ data }) => (verify ? postMessage(data.map(verify)) : (verify = start(data)))`
