import type { ImportEntriesOptions, ProfileOptions } from '@hashloom/importer'
import { HashloomError } from '@hashloom/interface'
import type { OptionsOf } from '../definition.ts'
import { FOLDER_OPTIONS } from '../options.ts'

const OWN_OPTIONS = {
  'empty-dirs': { type: 'boolean', alias: 'E', default: true, help: 'Keep empty directories' },
  quiet: { type: 'boolean', alias: 'q', help: 'Print only the CIDs' },
  quieter: { type: 'boolean', alias: 'Q', help: 'Print only the last CID' },
  silent: { type: 'boolean', help: 'Print nothing' },
  progress: { type: 'boolean', alias: 'p', help: 'Report progress; on a terminal this is the default' },
  'only-hash': { type: 'boolean', alias: 'n', help: 'Find the CIDs, and store nothing' },
  'wrap-with-directory': { type: 'boolean', alias: 'w', help: 'Put all the arguments in one more directory' },
  pin: { type: 'boolean', default: true, help: 'Pin each root, so that no collection takes it' },
  'pin-name': { type: 'string', help: 'A name for the pin' },
  'to-files': {
    type: 'string',
    help: 'Also link the result at this MFS path, or into it if it ends in /',
    anyBytes: true,
  },
  car: { type: 'string', help: 'Write the blocks to this CAR file, and not to the repository' },
  'cid-version': { type: 'integer', help: '0, or 1, which brings raw leaves (Import.CidVersion)' },
  hash: { type: 'string', help: 'The hash function; any but sha2-256 brings version 1 (Import.HashFunction)' },
  'raw-leaves': { type: 'boolean', help: 'Store chunks bare, with no dag-pb around them (Import.UnixFSRawLeaves)' },
  chunker: { type: 'string', alias: 's', help: 'size-BYTES, rabin-MIN-AVG-MAX or buzhash (Import.UnixFSChunker)' },
  trickle: { type: 'boolean', alias: 't', help: 'Use the trickle layout (Import.UnixFSDAGLayout)' },
  'max-file-links': { type: 'integer', help: 'Links to a node of a file (Import.UnixFSFileMaxLinks)' },
  'max-directory-links': {
    type: 'integer',
    help: 'Shard a directory with more entries (Import.UnixFSDirectoryMaxLinks)',
  },
  'max-hamt-fanout': { type: 'integer', help: 'Slots in a shard, 8 to 1024 (Import.UnixFSHAMTDirectoryMaxFanout)' },
  inline: { type: 'boolean', help: 'Hold small blocks in their own CIDs' },
  'inline-limit': { type: 'integer', default: 32, help: 'The largest block to inline, up to 128 bytes' },
  'preserve-mode': { type: 'boolean', help: 'Store the permissions that each entry has' },
  'preserve-mtime': { type: 'boolean', help: 'Store the modification time that each entry has' },
  mode: { type: 'integer', help: 'Store this mode, such as 0644, on every entry' },
  mtime: { type: 'integer', help: 'Store this time, in seconds since 1970, on every entry' },
  'mtime-nsecs': { type: 'integer', help: 'The nanoseconds of --mtime' },
  'encrypt-to': { type: 'strings', help: 'Encrypt each file for this age public key. It may be repeated' },
  nocopy: { type: 'boolean', help: 'Refer to the files or URLs, and copy none of their content; brings raw leaves' },
  fscache: { type: 'boolean', help: 'Do not copy the blocks that an earlier --nocopy refers to' },
  'fast-provide-root': { type: 'boolean', help: 'A root is announced at once, with or without this' },
  'fast-provide-wait': { type: 'boolean', help: 'Not supported', refused: 'add does not wait; use "routing provide"' },
} as const

export const ADD_OPTIONS: typeof FOLDER_OPTIONS & typeof OWN_OPTIONS = { ...FOLDER_OPTIONS, ...OWN_OPTIONS }

export type AddFlags = OptionsOf<typeof ADD_OPTIONS>

/** The flags that decide a CID, as the importer's options. One that is not given has no key. */
export function importSettings(flags: AddFlags): ProfileOptions & Omit<ImportEntriesOptions, 'profile'> {
  const { mode, mtime, 'mtime-nsecs': nsecs, trickle } = flags
  if (nsecs && !mtime) throw new HashloomError('ERR_INVALID', 'option "mtime-nsecs" requires "mtime" as well')
  const keepsMetadata = Boolean(mode || mtime || flags['preserve-mode'] || flags['preserve-mtime'])
  if (flags.nocopy && flags['raw-leaves'] === false) {
    throw new HashloomError('ERR_INVALID', "nocopy option requires '--raw-leaves' to be enabled as well")
  }
  if (flags.nocopy && keepsMetadata) {
    throw new HashloomError('ERR_INVALID', 'nocopy needs raw leaves, which a file with a mode or an mtime cannot have')
  }
  const settings = {
    cidVersion: flags['cid-version'] as 0 | 1 | undefined,
    hash: flags.hash || undefined,
    rawLeaves: flags.nocopy || flags['raw-leaves'],
    chunker: flags.chunker || undefined,
    layout: trickle === undefined ? undefined : trickle ? 'trickle' : 'balanced',
    maxFileLinks: flags['max-file-links'],
    maxDirectoryLinks: flags['max-directory-links'],
    shardFanout: flags['max-hamt-fanout'] || undefined,
    inline: flags.inline,
    inlineLimit: flags['inline-limit'],
    // To Kubo, a mode or a time of 0 is one that was not given.
    mode: mode || undefined,
    mtime: mtime ? { secs: mtime, nsecs } : undefined,
    keepsMetadata,
    wrapWithDirectory: flags['wrap-with-directory'],
    emptyDirs: flags['empty-dirs'],
  }
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined))
}
