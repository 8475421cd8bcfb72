export { passphraseSealer, type Sealed, type Sealer } from './seal.ts'
export { openVault, type Vault, type VaultEdit, type VaultItem } from './vault.ts'
