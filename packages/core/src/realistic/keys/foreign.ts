// The English for common words in keys of other languages.
import { once } from '../../util/memo.ts';

/** Each line has an English word, and then its Spanish, Portuguese, French, Italian and Indonesian ones. */
const HEAD_FIRST = `name nombre nome nom nama; firstname nombres prenom; lastname apellido apellidos sobrenome cognome; email correo courriel; password contrasena senha clave;
  phone telefono telefone celular movil telepon; address direccion endereco adresse indirizzo alamat; street calle rua rue logradouro; city ciudad cidade ville citta kota;
  country pais pays paese negara; zip cep; state provincia provinsi; district bairro barrio; description descripcion descricao descrizione deskripsi keterangan;
  title titulo titre titolo judul tema; content contenido conteudo contenu konten; message mensaje mensagem pesan; note observacion observaciones observacao catatan;
  comment comentario commentaire komentar; price precio preco prix prezzo harga; amount monto valor importe montant; quantity cantidad quantidade quantite jumlah;
  date fecha tanggal; time hora heure; birth nacimiento nascimento naissance lahir; start inicio debut mulai; end fim selesai; age edad idade umur; gender sexo genero;
  type tipo jenis; category categoria categorie kategori; status estado statut; code codigo kode; number numero nomor; image imagen imagem foto gambar;
  nationalid cedula dni cpf cnpj rut nik; year anio tahun; weight peso berat; stock estoque stok; reason motivo; active activo ativo; role rol;
  user usuario utilisateur utente pengguna; customer cliente pelanggan; product producto produto produit prodotto produk; order pedido commande pesanan; company empresa entreprise;
  supplier proveedor fornecedor; employee empleado funcionario; student alumno aluno estudiante siswa; course curso; book libro livro buku; event evento; task tarea tarefa;
  payment pago pagamento; patient paciente; doctor medico; store tienda loja toko; news noticia berita`;
/** German and Dutch put the head of a compound last, as English does. */
const HEAD_LAST = `firstname vorname voornaam; lastname nachname achternaam; name naam; password passwort wachtwoord; phone telefon telefoon; street strasse straat; city stadt ort;
  zip plz; description beschreibung omschrijving; title titel; price preis prijs; amount betrag; quantity menge anzahl; date datum; birthdate geburtsdatum; customer kunde; company firma`;

function entriesOf(text: string, isHeadFirst: boolean): [string, { english: string; isHeadFirst: boolean }][] {
  return text.split(';').flatMap((line) => {
    const [english = '', ...words] = line.trim().split(' ');
    return words.map((word): ReturnType<typeof entriesOf>[number] => [word, { english, isHeadFirst }]);
  });
}

const dictionary = once(() => new Map([...entriesOf(HEAD_FIRST, true), ...entriesOf(HEAD_LAST, false)]));
const lookUp = (word: string) => dictionary().get(word) ?? dictionary().get(word.replace(/s$/, ''));

/** The words of a key in English and in its order: `fecha de inicio` is `start date`. */
export function inEnglish(words: readonly string[]): readonly string[] {
  const found = words.map(lookUp);
  if (!found.some(Boolean)) return words;
  const english = words
    .map((word, i) => found[i]?.english ?? word)
    .filter((word) => !/^(de|del|do|da|du|di)$/.test(word));
  return found[0]?.isHeadFirst || words[0] === 'id' ? english.reverse() : english;
}
