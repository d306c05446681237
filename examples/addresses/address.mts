/** The type of schemas/address.json. */
export interface Address {
  street: string
  zip: string
  country: 'DE' | 'US'
}
