// Keys that hold one of a few words.

import type { Kind } from '../types.ts';
import { joined, oneOf, usually, whole } from './kind.ts';
import { among } from './prose.ts';

/** The words are a program's own, and so the same in every locale. */
const coded = (names: string, words: string): Kind => ({
  names,
  forms: [oneOf(...words.split(' '))],
  number: whole(1, 3),
});

export const CHOICES: readonly Kind[] = [
  { names: 'flag', forms: [oneOf('true', 'false'), oneOf('Y', 'N')], number: whole(0, 1) },
  {
    names: 'role usertype',
    forms: [oneOf('user', 'user', 'user', 'admin', 'editor', 'viewer', 'manager', 'guest')],
    number: whole(1, 4),
  },
  {
    names: 'priority severity urgency importance risk',
    isNamed: true,
    forms: [oneOf('low', 'medium', 'high')],
    number: whole(1, 5),
  },
  {
    names: 'level difficulty proficiency',
    isNamed: true,
    forms: [oneOf('beginner', 'intermediate', 'advanced')],
    number: whole(1, 5),
  },
  { names: 'mode', forms: [oneOf('auto', 'manual', 'standard')], number: whole(0, 3) },
  { names: 'visibility access privacy', forms: [oneOf('public', 'private', 'internal')] },
  {
    names: 'frequency period recurrence cycle',
    forms: [oneOf('daily', 'weekly', 'monthly', 'yearly')],
    number: whole(1, 12),
  },
  { names: 'source channel medium', forms: [oneOf('web', 'mobile', 'email', 'referral', 'import')] },
  { names: 'action operation', forms: [oneOf('create', 'update', 'delete', 'view', 'approve')] },
  { names: 'theme', forms: [oneOf('light', 'dark', 'system')] },
  {
    names: 'field column property attribute',
    forms: [oneOf('name', 'email', 'status', 'title', 'price', 'createdAt')],
  },
  {
    names: 'table entity resource',
    forms: [oneOf('users', 'orders', 'products', 'invoices', 'posts')],
    number: whole(1, 30),
  },
  {
    names: 'paymentmethod paymenttype paymentmode paymethod',
    number: whole(1, 3),
    forms: [oneOf('card', 'card', 'cash', 'transfer', 'paypal')],
  },
  { names: 'cardtype cardbrand', forms: [oneOf('Visa', 'Mastercard', 'Amex')] },
  { names: 'shippingmethod deliverymethod shipmethod', isNamed: true, forms: [oneOf('standard', 'express', 'pickup')] },
  { names: 'fuel fueltype', forms: [oneOf('petrol', 'diesel', 'hybrid', 'electric')] },
  { names: 'transmission', forms: [oneOf('manual', 'automatic')] },
  coded('wear condition', 'new good good used'),
  coded('packing', 'pcs pcs box pack'),
  coded('doseunit', 'mg mg ml tablets'),
  coded('binding', 'paperback hardcover'),
  coded('transport transporttype transportation transportmode', 'car bus train bike'),
  coded('dockerimage', 'nginx:1.27 redis:7 postgres:16 node:22'),
  coded('badge', 'New Sale Popular'),
  coded('taxcode vatcode', 'S R Z E'),
  coded('salaryrange pricerange', '40000-60000 60000-80000 80000-120000'),
  coded('portion', 'small medium large'),
  coded('effort', 'easy medium hard'),
  coded('billingperiod billingcycle', 'monthly monthly yearly'),
  coded('sensorunit', '°C % hPa ppm kWh'),
  coded('provider gateway', 'google github stripe local'),
  coded('authprovider socialprovider logintype authtype', 'google github facebook local'),
  coded('tone', 'friendly formal casual neutral'),
  coded('style layout', 'classic modern minimal compact'),
  coded('alignment align', 'left center right'),
  coded('orientation', 'portrait landscape'),
  coded('shape', 'round square oval'),
  coded('result verdict', 'passed passed failed pending'),
  coded('form dosageform', 'tablet capsule syrup'),
  coded('icd icdcode', 'I10 J45.9 E11.9 M54.5 G43.9'),
  coded('emoji', '👍 🎉 😊 ⭐'),
  {
    names: 'eventkey',
    forms: [joined(oneOf('order', 'user', 'invoice'), '.', oneOf('created', 'updated', 'deleted'))],
  },
  { ...among('dosing', 'Once a day; Twice a day; Every 8 hours; As needed'), ...usually(4, 6, 8, 12, 24) },
  among('season', 'Spring; Summer; Autumn; Winter'),
  among('continent', 'Europe; Asia; Africa; North America; South America; Oceania'),
  among('diet dietary', 'Vegetarian; Vegan; Gluten-free; Dairy-free'),
  among('flavor flavour', 'Vanilla; Chocolate; Strawberry; Lemon; Mint'),
  among('font fontfamily', 'Inter; Roboto; Georgia; Arial'),
  among('sport', 'Football; Basketball; Tennis; Swimming; Volleyball'),
  among('mood', 'Happy; Calm; Tired; Focused'),
  among('weather', 'Sunny; Cloudy; Rain; Snow'),
  among('audience', 'Students; Families; Professionals; Beginners'),
  among('religion', 'Christian; Muslim; Hindu; Buddhist; Jewish; None'),
  among('ward neighborhood neighbourhood suburb', 'Downtown; Riverside; Old Town; Westside; Hillcrest'),
  among('attraction', 'Old Town; City Museum; Botanical Garden; Harbour Walk; Cathedral'),
  { names: 'option choice', forms: [oneOf('Yes', 'No', 'Sometimes', 'Not sure', 'Other')] },
];
