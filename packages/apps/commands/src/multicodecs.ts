import { HashloomError } from '@hashloom/interface'

/** Runs of names with consecutive codes, by the first code. */
type Runs = readonly (readonly [first: number, names: string])[]

function expand(runs: Runs): ReadonlyMap<number, string> {
  return new Map(
    runs.flatMap(([first, names]) => names.split(' ').map((name, index) => [first + index, name] as const)),
  )
}

/** The codes that the multicodec table tags as IPLD. */
export const CODEC_NAMES: ReadonlyMap<number, string> = expand([
  [0x51, 'cbor'],
  [0x55, 'raw'],
  [0x70, 'dag-pb dag-cbor libp2p-key'],
  [0x78, 'git-raw'],
  [0x7b, 'torrent-info torrent-file'],
  [0x80, 'blake3-hashseq leofcoin-block leofcoin-tx leofcoin-pr'],
  [0x85, 'dag-jose dag-cose'],
  [0x90, 'eth-block eth-block-list eth-tx-trie eth-tx eth-tx-receipt-trie eth-tx-receipt eth-state-trie'],
  [0x97, 'eth-account-snapshot eth-storage-trie eth-receipt-log-trie eth-receipt-log'],
  [0xb0, 'bitcoin-block bitcoin-tx bitcoin-witness-commitment'],
  [0xc0, 'zcash-block zcash-tx'],
  [0xd0, 'stellar-block stellar-tx'],
  [0xe0, 'decred-block decred-tx'],
  [0xf0, 'dash-block dash-tx'],
  [0xfa, 'swarm-manifest swarm-feed beeson'],
  [0x129, 'dag-json'],
  [0x1f0, 'swhid-1-snp'],
  [0x200, 'json'],
  [0xb403, 'rdfc-1'],
  [0xb601, 'json-jcs'],
])

const blake2 = (family: string, longest: number): string =>
  Array.from({ length: longest - 19 }, (_, index) => `${family}-${8 * (20 + index)}`).join(' ')

/** The hash functions that Kubo allows in a CID. */
export const HASH_NAMES: ReadonlyMap<number, string> = expand([
  [0x00, 'identity'],
  [0x11, 'sha1 sha2-256 sha2-512 sha3-512 sha3-384 sha3-256 sha3-224'],
  [0x19, 'shake-256 keccak-224 keccak-256 keccak-384 keccak-512 blake3'],
  [0x56, 'dbl-sha2-256'],
  [0xb214, blake2('blake2b', 64)],
  [0xb254, blake2('blake2s', 32)],
])

/** From a name or a number. */
export function codecCode(name: string): number {
  if (/^(0x[\da-f]{1,8}|\d{1,9})$/i.test(name)) return Number(name)
  for (const [code, each] of CODEC_NAMES) if (each === name) return code
  throw new HashloomError('ERR_INVALID', `unknown multicodec ${JSON.stringify(name)}; 'hashloom cid codecs' lists them`)
}
