import { DIGITS, HEX, UPPER } from '../../text/alphabet.ts';
import { withCheckDigit } from '../../text/formats/identifiers.ts';
import { asColour, fromDigits } from '../numbering.ts';
import { joined, type Kind, listed, made, oneOf, whole } from './kind.ts';

const hexColour = made((random) => `#${random.text(HEX, 6)}`);

/** A German IBAN of a bank code that no bank has, with its check digits. */
function iban(digits: string): string {
  const account = `00000000${digits}`;
  return `DE${String(98n - (BigInt(`${account}131400`) % 97n)).padStart(2, '0')}${account}`;
}

function ean(digits: string): string {
  const sum = [...digits].reduce((total, digit, i) => total + Number(digit) * (i % 2 ? 3 : 1), 0);
  return `${digits}${(10 - (sum % 10)) % 10}`;
}

/** A code that is written from some digits. */
function coded(names: string, length: number, write: (digits: string) => string): Kind {
  return { names, forms: [made((random) => write(random.text(DIGITS, length)))], numbered: fromDigits(length, write) };
}

export const COMMERCE: readonly Kind[] = [
  {
    names:
      'company companyname org organization organisation organizationname organisationname employer business businessname brand manufacturer vendor supplier publisher',
    forms: [listed('company.name_pattern'), listed('person.last_name')],
  },
  {
    names: 'product productname producttitle item itemname',
    forms: [listed('commerce.product_name.pattern'), listed('commerce.product')],
  },
  { names: 'category categoryname department', forms: [listed('commerce.department')] },
  { names: 'material', forms: [listed('commerce.productMaterial')] },
  {
    names: 'sku',
    forms: [made((random) => `${random.text(UPPER, 3)}-${random.text(DIGITS, 5)}`)],
    numbered: (text, index) => `${text.replace(/\d+$/, '')}${10_000 + index}`,
  },
  {
    names: 'code coupon voucher reference ref',
    forms: [made((random) => random.text(UPPER, 4) + random.text(DIGITS, 4)), made((random) => random.text(UPPER, 3))],
    number: whole(1000, 9999),
    alphabet: UPPER + DIGITS,
  },
  coded('barcode ean gtin', 10, (digits) => ean(`20${digits}`)),
  coded('isbn', 9, (digits) => ean(`978${digits}`)),
  { names: 'price cost fee amount total subtotal tax', number: { min: 1, max: 500, places: 2 } },
  { names: 'balance budget revenue', number: { min: 0, max: 10_000, places: 2 } },
  { names: 'salary income', number: { min: 25_000, max: 150_000, places: 0 } },
  { names: 'cents', number: { min: 100, max: 50_000, places: 0 } },
  { names: 'quantity qty', number: { min: 1, max: 10, places: 0 } },
  { names: 'count stock inventory views likes', number: { min: 0, max: 200, places: 0 } },
  { names: 'percent percentage pct progress score', number: { min: 0, max: 100, places: 0 } },
  { names: 'rate taxrate vatrate interestrate', number: { min: 0, max: 25, places: 1 } },
  { names: 'capacity', number: whole(2, 200) },
  { names: 'size', forms: [oneOf('XS', 'S', 'M', 'L', 'XL', 'XXL')], number: whole(1, 100) },
  { names: 'unit uom', forms: [oneOf('kg', 'g', 'l', 'ml', 'm', 'cm', 'pcs')], number: whole(1, 20) },
  { names: 'bank', forms: [joined(listed('person.last_name'), oneOf(' Bank', ' Savings Bank', ' Credit Union'))] },
  { names: 'paymentmethod paymenttype', forms: [oneOf('card', 'cash', 'transfer', 'invoice')] },
  { names: 'shippingmethod deliverymethod', forms: [oneOf('standard', 'express', 'pickup')] },
  { names: 'discount', number: { min: 0, max: 50, places: 0 } },
  { names: 'rating stars priority', number: { min: 1, max: 5, places: 0 } },
  { names: 'weight', number: { min: 0.1, max: 100, places: 1 } },
  { names: 'height width length depth', number: { min: 1, max: 200, places: 0 } },
  { names: 'currency currencycode', forms: [listed('finance.currency', 'code')] },
  coded('cardnumber creditcard', 9, (digits) => withCheckDigit(`424242${digits}`)),
  { names: 'cvv cvc', number: { min: 100, max: 999, places: 0 } },
  coded('iban', 10, iban),
  { names: 'color colour', forms: [listed('color.human'), hexColour] },
  { names: 'hexcolor hexcolour colorcode colorhex backgroundcolor', forms: [hexColour], numbered: asColour },
];
