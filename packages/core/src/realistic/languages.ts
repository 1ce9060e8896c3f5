// Texts for languages other than English. They suit any subject, as Faker's locales have no sentences.

export interface Language {
  readonly titles: string;
  readonly products: string;
  readonly categories: string;
  readonly jobs: string;
  readonly sentences: string;
}

export const LANGUAGES: Readonly<Record<string, Language | undefined>> = {
  de: {
    titles:
      '(Überblick|Planung|Bericht|Leitfaden|Neuigkeiten|Hinweise|Ideen|Ziele) für (das Frühjahr|den Sommer|den Herbst|das neue Jahr|das Team|Einsteiger|die nächste Woche)',
    products:
      '(Schreibtischlampe|Rucksack|Trinkflasche|Kaffeemühle|Wanduhr|Notizbuch|Kopfhörer|Regenjacke|Teekanne|Tastatur) (Basis|Komfort|Klassik|Plus|Kompakt)',
    categories: 'Allgemein; Haushalt; Büro; Freizeit; Technik; Garten; Reisen; Gesundheit; Bildung',
    jobs: 'Projektleitung; Buchhaltung; Vertrieb; Kundenberatung; Softwareentwicklung; Einkauf; Personalwesen; Geschäftsführung',
    sentences: `Die Angaben wurden geprüft und sind aktuell.; Weitere Einzelheiten folgen (in Kürze|nächste Woche|bis Freitag).; Bei Fragen hilft unser Team gern weiter.;
      Alles Wichtige ist hier kurz zusammengefasst.; Die Qualität hat uns (sehr|wirklich) überzeugt.; Bitte (vor dem Termin|bis Monatsende) noch einmal ansehen.;
      Das Angebot eignet sich gut für den Alltag.; Die Änderungen sind bereits abgestimmt.; Vielen Dank für die schnelle Rückmeldung.`,
  },
  fr: {
    titles:
      "(Aperçu|Programme|Bilan|Guide|Nouveautés|Conseils|Idées|Objectifs) pour (le printemps|l'été|la rentrée|l'année|l'équipe|les débutants|la semaine)",
    products:
      '(Lampe de bureau|Sac à dos|Gourde|Moulin à café|Horloge|Carnet|Casque audio|Veste de pluie|Théière|Clavier) (Essentiel|Confort|Classique|Plus|Voyage)',
    categories: 'Général; Maison; Bureau; Loisirs; Informatique; Jardin; Voyages; Santé; Formation',
    jobs: 'Chef de projet; Comptable; Responsable des ventes; Secrétaire; Analyste; Responsable des achats; Graphiste; Juriste',
    sentences: `Les informations ont été vérifiées et sont à jour.; Plus de détails suivront (prochainement|la semaine prochaine|vendredi).; Notre équipe répond à toutes vos questions.;
      Voici un bref résumé des points importants.; La qualité est (très|vraiment) satisfaisante.; Merci de relire (avant la réunion|avant la fin du mois).;
      Cette offre convient à un usage quotidien.; Les modifications sont déjà validées.; Merci pour votre réponse rapide.`,
  },
  es: {
    titles:
      '(Resumen|Plan|Informe|Guía|Novedades|Consejos|Ideas|Objetivos) para (la primavera|el verano|el otoño|el nuevo año|el equipo|principiantes|la semana)',
    products:
      '(Lámpara de mesa|Mochila|Botella de agua|Molinillo de café|Reloj de pared|Cuaderno|Auriculares|Chaqueta|Tetera|Teclado) (Esencial|Confort|Plus|Viaje|Hogar)',
    categories: 'General; Hogar; Oficina; Ocio; Tecnología; Jardín; Viajes; Salud; Educación',
    jobs: 'Gerente de proyectos; Contable; Responsable de ventas; Asistente; Analista; Responsable de compras; Docente; Recepcionista',
    sentences: `Los datos han sido revisados y están al día.; Habrá más detalles (muy pronto|la próxima semana|el viernes).; Nuestro equipo resuelve cualquier duda.;
      Aquí se resumen los puntos más importantes.; La calidad es (muy|realmente) buena.; Conviene revisarlo (antes de la reunión|antes de fin de mes).;
      Es una buena opción para el uso diario.; Los cambios ya están aprobados.; Gracias por responder tan rápido.`,
  },
  pt: {
    titles:
      '(Resumo|Plano|Relatório|Guia|Novidades|Dicas|Ideias|Metas) para (a primavera|o verão|o outono|o novo ano|o grupo|iniciantes|a semana)',
    products:
      '(Luminária|Mochila|Garrafa de água|Moedor de café|Relógio de parede|Caderno|Casaco|Bule|Teclado|Guarda-chuva) (Essencial|Conforto|Plus|Viagem|Casa)',
    categories: 'Geral; Casa; Escritório; Lazer; Tecnologia; Jardim; Viagens; Saúde; Educação',
    jobs: 'Gerente de projetos; Analista; Gerente de vendas; Assistente; Recepcionista; Gerente de compras; Jornalista; Dentista',
    sentences: `Os dados foram verificados e estão em dia.; Haverá mais detalhes (em breve|na próxima semana|na sexta-feira).; Estamos à disposição para qualquer dúvida.;
      Aqui estão os pontos mais importantes.; A qualidade é (muito|realmente) boa.; Convém rever (antes da reunião|até o fim do mês).;
      É uma boa opção para o dia a dia.; As alterações já foram aprovadas.; Agradecemos a resposta rápida.`,
  },
  it: {
    titles:
      "(Panoramica|Programma|Relazione|Guida|Novità|Consigli|Idee|Obiettivi) per (la primavera|l'estate|l'autunno|il nuovo anno|il gruppo|principianti|la settimana)",
    products:
      '(Lampada da tavolo|Zaino|Borraccia|Macinacaffè|Orologio da parete|Quaderno|Cuffie|Giacca|Teiera|Tastiera) (Base|Comfort|Plus|Viaggio|Casa)',
    categories: 'Generale; Casa; Ufficio; Tempo libero; Tecnologia; Giardino; Viaggi; Salute; Formazione',
    jobs: 'Responsabile di progetto; Contabile; Responsabile vendite; Assistente; Analista; Responsabile acquisti; Insegnante; Consulente',
    sentences: `I dati sono stati verificati e sono aggiornati.; Altri dettagli seguiranno (a breve|la prossima settimana|venerdì).; Siamo a disposizione per ogni domanda.;
      Ecco in breve i punti più importanti.; La qualità è (molto|davvero) buona.; Da rivedere (prima della riunione|entro fine mese).;
      È una buona scelta per tutti i giorni.; Le modifiche sono già approvate.; Grazie per la risposta rapida.`,
  },
  nl: {
    titles:
      '(Overzicht|Planning|Verslag|Handleiding|Nieuws|Tips|Ideeën|Doelen) voor (het voorjaar|de zomer|het najaar|het nieuwe jaar|het team|beginners|volgende week)',
    products:
      '(Bureaulamp|Rugzak|Drinkfles|Koffiemolen|Wandklok|Notitieboek|Koptelefoon|Regenjas|Theepot|Toetsenbord) (Basis|Comfort|Klassiek|Plus|Compact)',
    categories: 'Algemeen; Wonen; Kantoor; Vrije tijd; Techniek; Tuin; Reizen; Gezondheid; Onderwijs',
    jobs: 'Projectleider; Boekhouder; Verkoper; Adviseur; Ontwikkelaar; Inkoper; Docent; Directeur',
    sentences: `De gegevens zijn gecontroleerd en actueel.; Meer informatie volgt (binnenkort|volgende week|op vrijdag).; Wij helpen graag bij vragen.;
      Hier staan de belangrijkste punten op een rij.; De kwaliteit is (erg|echt) goed.; Graag nog even bekijken (voor het overleg|voor het einde van de maand).;
      Dit is een goede keuze voor elke dag.; De wijzigingen zijn al goedgekeurd.; Bedankt voor de snelle reactie.`,
  },
};
