export { type EncryptedSecret, type SecretBox, secretBox } from './secret-box.ts'
export { openVault, type Vault, type VaultEdit, type VaultItem } from './vault.ts'
