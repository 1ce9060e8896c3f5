// Shops, food and money.
import { DAYS, type Subject } from './subject.ts';

const DELIVERY_NOTES =
  'Please leave it (at the front desk|by the side door|with a neighbour).; Call on arrival.; Gift wrap, please.; Deliver after (noon|5 pm) if possible.';
const SHOP_CATEGORIES =
  'Electronics; Clothing; Footwear; Kitchen; Furniture; Office; Outdoors; Sports; Accessories; Home; Books; Toys; Beauty; Garden';

const PRODUCT: Subject = {
  nouns: 'product good goods merchandise variant inventory stock catalog catalogue part',
  means: { origin: 'country', condition: 'wear', unit: 'packing' },
  clues: 'sku! barcode! stock! mrp! brand price quantity',
  things: `Wireless Mouse=Electronics=25; Bluetooth Speaker=Electronics=60; Mechanical Keyboard=Electronics=90; Noise-Cancelling Headphones=Electronics=180; USB-C Charger=Electronics=20;
      Fitness Tracker=Electronics=80; Cotton T-Shirt=Clothing=18; Denim Jacket=Clothing=70; Wool Sweater=Clothing=65; Rain Jacket=Clothing=95; Running Shoes=Footwear=85;
      Leather Boots=Footwear=140; Coffee Grinder=Kitchen=45; Chef's Knife=Kitchen=55; Ceramic Mug=Kitchen=12; Cast Iron Pan=Kitchen=40; Electric Kettle=Kitchen=35;
      Office Chair=Furniture=220; Standing Desk=Furniture=420; Bookshelf=Furniture=130; Desk Lamp=Office=32; Notebook=Office=8; Camping Tent=Outdoors=160;
      Water Bottle=Outdoors=16; Yoga Mat=Sports=28; Bike Helmet=Sports=50; Travel Backpack=Accessories=68; Sunglasses=Accessories=42; Wall Clock=Home=26; Bath Towel Set=Home=38`,
  names: '{brand} {thing}; (Classic|Premium|Essential|Everyday|Signature) {thing}; {thing}',
  descriptions: `The {name} is made for everyday use and built to last.; A (customer favourite|best seller) with a clean, (modern|timeless) design.;
      Made from (durable|high-quality|carefully chosen) materials.; Comes with a (one|two)-year warranty and free returns.; Makes a great gift for any occasion.`,
  types: 'standard; standard; bundle; refurbished',
  categories: SHOP_CATEGORIES,
  tags: 'new; sale; bestseller; gift; eco-friendly; limited; popular; featured; clearance',
  statuses: 'draft; active; active; active; archived',
  price: [5, 250],
  weight: [0.2, 8],
  height: [5, 60],
};

export const TRADE: readonly Subject[] = [
  PRODUCT,
  {
    ...PRODUCT,
    nouns: 'item orderitem cartitem lineitem orderline invoiceline line',
    clues: '',
    descriptions: '{name}; {name}, (standard|large|black|white)',
  },
  {
    nouns: 'category subcategory collection',
    names: SHOP_CATEGORIES,
    descriptions:
      'Everything in {name}, in one place.; Browse our (latest|most popular) picks in {name}.; A hand-picked range for every budget.',
  },
  {
    nouns: 'tag keyword topic hashtag interest hobby',
    names:
      '(travel|food|design|music|health|science|sports|photography|business|art|history|gardening|technology|fitness)',
    descriptions: 'Everything about {name}.',
  },
  {
    nouns: 'order purchase cart basket checkout sale shipment delivery parcel return',
    means: { origin: 'city', method: 'shippingmethod' },
    clues: 'shipping tracking subtotal total item delivery',
    names: '{person}',
    titles: '{Noun} #{d}{d}{d}{d}{d}',
    notes: DELIVERY_NOTES,
    types: 'standard; express; pickup',
    statuses: 'pending; confirmed; paid; shipped; delivered; delivered; cancelled',
    price: [15, 450],
    span: [1 * DAYS, 7 * DAYS],
    weight: [0.3, 20],
  },
  {
    nouns: 'shipping shipmethod',
    names: '(Standard|Express|Economy|Next Day|International) (Shipping|Delivery)',
    descriptions: 'Arrives in (two to three|three to five) working days.; Tracked all the way to the door.',
    notes: DELIVERY_NOTES,
    types: 'standard; express; pickup',
    price: [3, 25],
  },
  {
    nouns: 'store shop outlet branch market pharmacy salon gym',
    names: '{brand} {Noun}; {city} (Central|North|Downtown); The (Corner|Village|Garden) {Noun}',
    descriptions:
      'Open (seven days a week|Monday to Saturday), with free parking.; A (friendly|local) {noun} in the heart of town.',
    types: 'retail; online; franchise',
    categories: SHOP_CATEGORIES,
  },
  {
    nouns: 'warehouse depot facility plant factory site hub',
    names: '(North|South|East|West|Central|Riverside|Airport|Harbor) {Noun}; {city} {Noun}',
    capacity: [500, 20_000],
    types: 'main; regional; overflow',
  },
  {
    nouns: 'coupon voucher promo promotion promocode offer deal campaign banner ad advert advertisement',
    clues: 'coupon! redemption discount expiry',
    names: '(Spring|Summer|Autumn|Holiday|Weekend|Back to School|Welcome|Loyalty) (Sale|Offer|Special|Savings)',
    descriptions:
      'Save (10|15|20|25)% on your (first|next) order.; Free shipping on orders over (30|50|75) dollars.; Valid online and in stores for a limited time.',
    types: 'percentage; fixed',
    statuses: 'draft; active; active; expired',
    price: [5, 50],
    span: [7 * DAYS, 60 * DAYS],
  },
  {
    nouns: 'restaurant cafe bakery bar kitchen eatery',
    clues: 'cuisine!',
    names:
      'The (Olive|Copper|Golden|Blue|Little) (Table|Kitchen|Spoon|Oven|Garden); {first}’s (Bistro|Diner|Grill|Cafe)',
    descriptions:
      '(Seasonal|Homemade|Classic) dishes in a relaxed setting.; A neighbourhood favourite for (lunch|brunch|family dinners).',
    types: 'casual; fine-dining; takeaway',
    categories: 'Italian; Mexican; Indian; Japanese; Thai; French; American; Greek',
    price: [12, 70],
    capacity: [20, 140],
  },
  {
    nouns: 'dish food meal menu menuitem recipe pizza drink',
    isGoods: true,
    means: { origin: 'country', size: 'portion', level: 'effort' },
    notes:
      'Chop the vegetables and fry them gently in olive oil.; Simmer for (15|20|30) minutes, and season to taste.; Bake until golden, and serve warm.; Mix everything in a large bowl.',
    clues: 'ingredient! calorie! serving! veg! vegetarian! spicy!',
    things: `Margherita Pizza=Pizza=12; Pepperoni Pizza=Pizza=14; Caesar Salad=Salads=9; Greek Salad=Salads=10; Tomato Soup=Starters=6; Spring Rolls=Starters=7; Chicken Curry=Mains=15;
      Grilled Salmon=Mains=21; Mushroom Risotto=Mains=16; Beef Burger=Mains=13; Pad Thai=Mains=14; Vegetable Lasagne=Mains=14; Apple Pie=Desserts=6; Chocolate Cake=Desserts=7`,
    names: '{thing}; {thing}; (Classic|Homemade|House) {thing}',
    descriptions:
      'Freshly prepared with seasonal ingredients.; Our take on a classic, (made to order|in a generous portion).; A house favourite that is perfect for sharing.',
    types: 'lunch; dinner; snack',
    categories: 'Starters; Mains; Salads; Pizza; Desserts; Drinks',
    tags: 'popular; spicy; quick; homemade; seasonal; healthy',
    price: [5, 28],
    duration: [10, 60],
  },
  {
    nouns: 'ingredient topping',
    names: 'Tomato; Onion; Garlic; Olive oil; Basil; Flour; Butter; Mozzarella; Rice; Mushrooms; Black pepper; Lemon',
    price: [0.5, 6],
  },
  {
    nouns:
      'payment transaction transfer expense income charge refund deposit withdrawal payout ledger entry donation earning spending',
    means: { method: 'paymentmethod', mode: 'paymentmethod', source: 'paymentmethod' },
    clues: 'amount currency payer debit! transaction!',
    things: `Office supplies=Supplies=60; Monthly rent=Rent=1200; Weekly groceries=Groceries=90; Train tickets=Travel=75; Hotel stay=Travel=260; Internet bill=Utilities=50;
      Electricity bill=Utilities=110; Team lunch=Dining=85; Insurance premium=Insurance=140; Concert tickets=Entertainment=95`,
    names: '{thing}',
    descriptions: '{thing}; {thing} for (January|March|June|October)',
    notes: 'Checked and approved.; Receipt attached.; Same as last month.',
    types: 'credit; debit',
    categories: 'Supplies; Groceries; Rent; Travel; Utilities; Dining; Insurance; Entertainment',
    statuses: 'pending; paid; paid; paid; failed; refunded',
    price: [10, 1500],
    span: [14 * DAYS, 30 * DAYS],
  },
  {
    nouns: 'invoice bill receipt quote quotation estimate proposal bid',
    clues: 'invoice!',
    names: '{Noun} #{d}{d}{d}{d}',
    descriptions: '{Noun} for (consulting|design work|office supplies|monthly hosting|maintenance).',
    notes: 'Payment is due within (14|30) days.; Thank you for your business.; Prices include tax.',
    types: 'standard; recurring; proforma',
    statuses: 'draft; sent; paid; paid; overdue; cancelled',
    price: [50, 3000],
    span: [14 * DAYS, 30 * DAYS],
  },
  {
    nouns: 'account wallet bankaccount portfolio fund',
    clues: 'balance! iban! overdraft!',
    names: '(Main|Household|Business|Holiday|Emergency|Everyday) (Account|Savings|Fund)',
    types: 'checking; savings; business',
    statuses: 'pending; active; active; active; closed',
    price: [100, 10_000],
  },
  { nouns: 'tax duty', names: 'VAT; Sales Tax; Reduced VAT; Service Tax; Import Duty', types: 'percentage; fixed' },
  {
    nouns: 'budget',
    names: 'Groceries; Travel; Marketing; Utilities; Entertainment; Office',
    price: [200, 5000],
    span: [30 * DAYS, 90 * DAYS],
  },
  { nouns: 'bank', names: '{brand} (Bank|Savings Bank|Credit Union); First (National|State) Bank of {city}' },
  {
    nouns: 'loan mortgage lease contract policy insurance agreement',
    descriptions: '(Home improvements|A new car|Working capital|Tuition fees|Debt consolidation).',
    means: { requirement: 'months' },
    clues: 'interest principal! tenure! premium',
    names: '(Home|Car|Personal|Business|Annual) {Noun}',
    types: 'personal; business; home; auto',
    statuses: 'pending; approved; active; active; closed',
    price: [2000, 60_000],
    span: [365 * DAYS, 1825 * DAYS],
    duration: [6, 60],
  },
  {
    nouns: 'plan subscription membership tier package licence license pricing',
    isGoods: true,
    means: { timeout: 'billingperiod', frequency: 'billingperiod' },
    clues: 'trial! billing interval renew',
    things:
      'Starter=Personal=9; Basic=Personal=15; Standard=Personal=25; Pro=Business=49; Team=Business=79; Business=Business=129; Enterprise=Business=299',
    names: '{thing}; {thing} (Monthly|Annual|Plus)',
    descriptions:
      'Everything you need to get started.; Includes priority support and (5|10|25) seats.; Best for (individuals|small teams|growing businesses).',
    types: 'monthly; yearly',
    statuses: 'trialing; active; active; active; cancelled',
    price: [9, 199],
    span: [30 * DAYS, 365 * DAYS],
    duration: [1, 12],
  },
  {
    nouns: 'service',
    isGoods: true,
    things:
      'Home Cleaning=Home=80; Plumbing Repair=Home=120; Haircut=Beauty=35; Massage=Wellness=75; Car Wash=Automotive=25; Oil Change=Automotive=55; Tax Advice=Business=150; Lawn Care=Home=45',
    names: '{thing}; (Express|Standard|Premium) {thing}',
    descriptions: 'Carried out by trained staff at a time that suits you.; A thorough job at a fixed price.',
    price: [20, 200],
    duration: [30, 120],
  },
];
