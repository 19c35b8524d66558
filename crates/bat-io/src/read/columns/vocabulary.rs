//! The words that headings are made of, in lower case and without accents.

pub(super) const NAME: &str = "name label title nom nombre nome naam navn namn nafn nimi nazwa \
    nazev nazov naziv nev nume denumire nama denominazione denominacion bezeichnung libelle \
    название наименование имя назва ονομα όνομα 名称 名稱 名前 站名 局名 이름 명칭";
pub(super) const CALL_SIGN: &str = "callsign call hostname rufzeichen indicatif indicativo \
    nominativo roepnaam roepletters kallesignal anropssignal kutsu znak позывной 呼号 呼出符号";
pub(super) const CODE: &str = "identifier identifiant identificador identificativo ident code \
    codigo codice cod kod kode kennung ref reference licence license uid uuid eui deveui код";
pub(super) const SERIAL: &str =
    "objectid fid oid gid index no nr num number nummer numero lp номер";
/// Words for the thing that a row describes.
pub(super) const SITE: &str = "site station node tower mast point place vertex antenna standort \
    repeater relais sensor gateway estacion estacao stazione stacja sitio stations standorts";
pub(super) const FILLER: &str = "the of de la du del des der da do di della";
