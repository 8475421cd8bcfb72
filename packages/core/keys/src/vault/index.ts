/**
 * Named secrets in a datastore, and their encryption under a passphrase. It loads no curve and no format of key files.
 *
 * @module
 */

export { type EncryptedSecret, type SecretBox, secretBox } from './secret-box.ts'
export { openVault, type Vault, type VaultEdit, type VaultItem } from './vault.ts'
