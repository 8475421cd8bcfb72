import { open, writeFile } from 'node:fs/promises'
import { HashloomError } from '@hashloom/interface'
import { readBytes } from '../input.ts'

/** Far more than an RSA key of 8192 bits, and room for a Kubo config. */
export const MAX_KEY_FILE: number = 1024 * 1024

/** The passphrase of a key file. It is not a flag, since other users can see those. */
export function filePassphrase(): string | undefined {
  return process.env.HASHLOOM_KEY_PASSPHRASE || undefined
}

export function requiredFilePassphrase(): string {
  const passphrase = filePassphrase()
  if (passphrase !== undefined) return passphrase
  throw new HashloomError('ERR_INVALID', 'put the passphrase in the variable HASHLOOM_KEY_PASSPHRASE')
}

export async function readKeyFile(path: string): Promise<Uint8Array> {
  return readBytes((await open(path)).createReadStream(), MAX_KEY_FILE, 'a key file')
}

/** Readable by this user alone, even if the file was there before. */
export async function writeKeyFile(path: string, data: Uint8Array | string): Promise<void> {
  const file = await open(path, 'w', 0o600)
  try {
    if ((await file.stat()).isFile()) await file.chmod(0o600)
    await writeFile(file, data)
  } finally {
    await file.close()
  }
}
