//! From bytes in any common encoding to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use itertools::Itertools;

use crate::error::{Result, bad_input, refuse};

/// The upper halves of the code pages that DOS programs write, which encoding_rs lacks.
const DOS: [(&str, &str); 3] = [
    (
        "CP437",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
         └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        "CP850",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
         └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        "CP852",
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
         └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
];
/// Korean and Chinese Windows use the same pairs of bytes, so only the frequent characters tell them apart.
const FREQUENT_KOREAN: &str = "가각간갈감갑강개객거건걸검게격견결겸경계고곡곤골공과관광교구국군굴권궤귀규균그극근글금급기긴길김깅\
    나난날남납낭내냉너널넘네넥넬년노녹높누뉴느는늘능니닉닛닝다닥단달담답당대댐더덕덜덤데델도독돌동되두둥드들듬등디딩따땜떼뚜뜨\
    라락란람랍랑래랙랜램랩랭량러럭런럴럼레렉렌렛려력련렬령례로록론롤롬롯롱료룡루류륜률르른를름리릭린릴림립링마막만말망맞매맥머먼멀메멘\
    면명모목몰몸무문물뮬미믹민밀밍바박반받발밤방배백밴밸버번벌범법베벤벨벽변별병보복본볼봉부북분불붙뷰브블비빈빌빔빙\
    사삭산살삼삽상새색샌생샤서석선설섬섭성세섹센셀셋셔션셰소속손솔송쇄쇠쇼숍숏수숙순술쉬슈스슬습승시식신실심싱쌍쏘\
    아악안알암압앙애액앤앵야약양어언얼엄업에엑엔엘엠여역연열염영예오옥온올와완왕외요욕용우운울워원월웜웨웰위유육윤율융으은을음응의이익인일임입잉\
    자작잔잠잡장재저적전절점접정제젝젠조존종좌주준줄중쥬즈즐증지직진질집징차착찬참창채책챔처척천철첨청체초촉총최추축출충춤취츠측층치칙칠침칩칭\
    카칼캐캠캡커컨컬컴컵컷케켓코콘콜콤쿠퀴크클키킷킹타탁탄탈탐탕태택탠탭탱터턴털테텍텐템토톤톱통퇴투툴튜트특틀티틸팀팁팅\
    파판팔패팩팬퍼펀펄펌페펠편평폐포폭폴폼표푸풀품풍프플피핀필핑하학한할함합항해핵핸행향허험헤헬혁현협형호혼홀홈홍화확환활황회효후휠휴흡히힌";
const FREQUENT_CHINESE: &str = "安按凹案板班半棒包保报刨备被本泵编边变标表别柄并拨波补布步部材裁采仓槽侧测层插查拆产长厂超车衬称成程承尺齿冲抽出除处\
    穿传船床吹垂磁次粗淬存锉搓打大带代袋单弹挡刀导倒到道的灯等低底地第点电垫吊雕调顶定订动端短段断锻对镀多发阀法反方防放飞分粉封缝服浮辅\
    付复副附盖干杆钢缸高割格隔根工攻供弓公沟钩构固刮挂关管光规轨辊滚锅过焊号耗合盒黑烘红后弧花滑化划环换簧回火活货基机激及级挤计记技加夹家\
    架价间件检剪键建降交角绞铰胶脚校接节结金紧进精径净静具据锯卷距开卡壳刻孔控口扣库块框拉兰雷冷离理立力粒连联链量两料临零流龙炉路铝轮螺\
    落码毛铆帽门密面描名模磨母目内能拟年碾牛排盘抛泡配喷批皮片品平普漆齐气器汽前钳腔切清氢球曲取去圈全热人日\
    刃容熔入软润三扫色砂筛上烧设射伸深生绳省石时实使式试室收手首输数刷栓双水顺丝四送速塑碎缩锁台弹镗套特梯提体天条调贴铁通同铜统筒头透图涂\
    推退托外弯完碗网微维尾位温纹稳蜗无五午物吸洗铣系细下先线限箱销小校楔斜卸芯新心形型修锈序续蓄悬旋选削压牙研验氧样摇叶液一移仪异印应硬用油\
    右预元员原圆源缘运杂载再造扎轧闸毡粘展站张罩折针真振阵蒸整正支织直止纸制质置中钟重周轴珠主柱铸注转装撞锥准自字总走组钻左作座";

/// Text, and whether its encoding is certain.
#[derive(Debug)]
pub(super) struct Decoded<'a> {
    /// Lines end in `\n` or `\r\n`.
    pub text: Cow<'a, str>,
    pub encoding: &'static str,
    pub doubt: Option<EncodingDoubt>,
}

#[derive(Debug, Clone)]
pub(super) struct EncodingDoubt {
    pub reason: String,
    pub candidates: &'static [&'static str],
}

/// The encodings to offer where nothing hints at one.
pub(crate) const COMMON_ENCODINGS: &[&str] =
    &["cp1252", "cp949", "cp1250", "cp1251", "cp932", "gbk", "big5", "cp850"];

/// The text with plain line ends, and the name of its encoding. A byte-order mark outranks the `named` encoding.
pub(crate) fn decode(bytes: &[u8], named: Option<&str>) -> Result<(String, &'static str)> {
    let Decoded { text, encoding, doubt } = Decoded::of(bytes, named)?;
    if let Some(doubt) = doubt.filter(|_| text.contains('\u{fffd}')) {
        refuse!("{}; save the file as UTF-8", doubt.reason);
    }
    Ok((text.replace("\r\n", "\n"), encoding))
}

impl<'a> Decoded<'a> {
    pub fn of(bytes: &'a [u8], named: Option<&str>) -> Result<Self> {
        if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
            refuse!("UTF-32 is not supported; save the file as UTF-8");
        }
        let mut decoded = match (Encoding::for_bom(bytes), named.map(Page::named).transpose()?) {
            (Some((marked, mark)), _) => Page::Standard(marked).decode(&bytes[mark..]),
            (None, Some(named)) => named.decode(bytes),
            (None, None) => Self::guessed(bytes),
        };
        // DOS ended files with Ctrl-Z, and a file that was saved twice can have two marks.
        let trim =
            |text: &'_ str| text.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\0']).to_owned();
        if decoded.text.starts_with('\u{feff}') || decoded.text.ends_with(['\x1a', '\0']) {
            decoded.text = trim(&decoded.text).into();
        }
        let text = &decoded.text;
        if text.contains('\0') {
            refuse!("this is not a text file or a workbook; save it as CSV or xlsx");
        }
        if text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n')) {
            decoded.text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        Ok(decoded)
    }

    fn guessed(bytes: &'a [u8]) -> Self {
        let encoding = unicode(bytes).or_else(|| declared(bytes));
        if let Some(encoding) = encoding {
            return Page::Standard(encoding).decode(bytes);
        }
        let (encoding, is_close) = code_page(bytes);
        let mut decoded = Page::Standard(encoding).decode(bytes);
        // DOS has its accented letters where Windows has these signs.
        let is_garbled = |word: &&str| {
            word.chars()
                .tuple_windows()
                .any(|(sign, next)| "„”‚†‡ˆ‰™ƒ\u{81}\u{8d}\u{90}".contains(sign) && next.is_lowercase())
                && !word.starts_with(['„', '‚'])
        };
        let words = || decoded.text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
        let doubt = if is_close {
            words().find(|word| !word.is_ascii()).map(|word| (word, &["cp949", "gbk"][..]))
        } else {
            words().find(is_garbled).map(|word| (word, &["cp850", "cp437", "cp852", "cp1252"][..]))
        };
        let doubt = doubt.map(|(word, candidates)| EncodingDoubt {
            reason: format!("the encoding is in doubt: as {}, it has \"{word}\"", decoded.encoding),
            candidates,
        });
        decoded.doubt = decoded.doubt.or(doubt);
        decoded
    }
}

#[derive(Clone, Copy)]
enum Page {
    Standard(&'static Encoding),
    Dos(&'static (&'static str, &'static str)),
}

impl Page {
    fn named(name: &str) -> Result<Self> {
        let lower = name.to_lowercase();
        let number = lower.trim_start_matches(|c: char| !c.is_ascii_digit());
        if let Some(dos) = DOS.iter().find(|dos| dos.0[2..] == *number) {
            return Ok(Self::Dos(dos));
        }
        let label = match lower.as_str() {
            "cp949" | "ms949" | "uhc" => "euc-kr",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp950" => "big5",
            "cp874" => "windows-874",
            "latin-1" | "ansi" => "windows-1252",
            "utf16" => "utf-16",
            other => other,
        };
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Standard).ok_or_else(|| {
            bad_input!("there is no encoding \"{name}\"; try utf-8, utf-16, {}", COMMON_ENCODINGS.join(", "))
        })
    }

    fn decode(self, bytes: &[u8]) -> Decoded<'_> {
        let ((text, damaged), encoding) = match self {
            Self::Standard(page) => {
                (page.decode_without_bom_handling(bytes), if page == EUC_KR { "CP949" } else { page.name() })
            }
            Self::Dos(&(name, upper)) => {
                let page = (0..128).map(char::from).chain(upper.chars()).collect_vec();
                ((bytes.iter().map(|&byte| page[usize::from(byte)]).collect(), false), name)
            }
        };
        let doubt = damaged.then(|| {
            let line = text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
            EncodingDoubt {
                reason: format!("line {line} is not valid {encoding}"),
                candidates: COMMON_ENCODINGS,
            }
        });
        Decoded { text, encoding, doubt }
    }
}

fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(0).max(zeros(1)) > start.len() / 16 {
        return Some(if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE });
    }
    if str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    // UTF-8 with a little damage is still UTF-8: read as a code page, every name would be garbled.
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().len() - chunk.valid().chars().count();
        broken += chunk.invalid().len();
    }
    (sound >= 2 * broken).then_some(UTF_8)
}

/// The code page that a web page or an XML file names. Many claim UTF-8 and are not.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_lowercase();
    let (_, rest) = start.split_once("charset=").or(start.split_once("encoding="))?;
    let label = rest.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()?;
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    (start.trim_start().starts_with('<') && encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// The likeliest code page, and whether Korean and Chinese are too close to call.
fn code_page(bytes: &[u8]) -> (&'static Encoding, bool) {
    // A few short names are too little for the statistics below, but these two patterns are plain.
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let is_western = |run: &[u8]| {
        run.len() <= 3
            && WINDOWS_1252.decode(run).0.chars().all(|c| "äöüÄÖÜßéèêàâçñíóúáåøæØÅÉ°µ€–²".contains(c))
    };
    let is_syllable = |pair: &[u8]| matches!(pair, [0xb0..=0xc8, 0xa1..=0xfe]);
    let share = |encoding: &'static Encoding, frequent: &str| {
        let pairs = runs().flat_map(|run| run.chunks(2)).take(20_000).unique().collect_vec();
        let is_frequent = |pair: &&&[u8]| frequent.contains(&*encoding.decode(pair).0);
        pairs.iter().filter(is_frequent).count() as f64 / pairs.len() as f64
    };
    if runs().all(|run| run.chunks(2).all(is_syllable)) {
        let (korean, chinese) = (share(EUC_KR, FREQUENT_KOREAN), share(GBK, FREQUENT_CHINESE));
        let is_close = korean.max(chinese) < 0.6 || (korean - chinese).abs() < 0.2;
        return (if korean >= chinese { EUC_KR } else { GBK }, is_close);
    }
    if runs().all(is_western) {
        return (WINDOWS_1252, false);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    for line in telling.take(2000) {
        detector.feed(line, false);
    }
    let is_paired = runs().all(|run| run.len().is_multiple_of(2) && run.iter().all(|&byte| byte > 0xa0));
    match detector.guess(None, Utf8Detection::Deny) {
        _ if is_paired && share(EUC_KR, FREQUENT_KOREAN) >= 0.8 => (EUC_KR, false),
        _ if is_paired && share(GBK, FREQUENT_CHINESE) >= 0.5 => (GBK, false),
        likeliest if likeliest == EUC_KR && is_paired && share(EUC_KR, FREQUENT_KOREAN) < 0.4 => (GBK, false),
        // Korean would have shown its frequent syllables above.
        likeliest => (likeliest, is_paired && likeliest == EUC_KR),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legacy_code_pages_are_told_apart_on_little_text() {
        let texts = [
            (EUC_KR, "P1,선반"),
            (EUC_KR, "축,밀링\n기어,호빙기"),
            (GBK, "P1,车床\nP1,磨床"),
            (GBK, "轴,铣床\n齿轮,钻床"),
            (GBK, "上午 9:00,下午 1:00"),
            (GBK, "P1,冲压\nP2,焊接"),
            (WINDOWS_1252, "P1;Säge"),
            (WINDOWS_1252, "Größe"),
            (encoding_rs::WINDOWS_1251, "Вал;Токарный станок"),
            (encoding_rs::SHIFT_JIS, "シャフト,旋盤\nギア,フライス盤"),
        ];
        for (encoding, text) in texts {
            let bytes = encoding.encode(text).0;
            let decoded = Decoded::of(&bytes, None).unwrap();
            assert_eq!((&*decoded.text, decoded.doubt.is_some()), (text, false));
        }
    }

    #[test]
    fn a_dos_code_page_is_doubted_until_it_is_named() {
        let bytes = b"B\x81chse;S\x84ge";
        assert!(Decoded::of(bytes, None).unwrap().doubt.unwrap().candidates.contains(&"cp850"));
        assert_eq!(decode(bytes, Some("IBM850")).unwrap(), ("Büchse;Säge".to_owned(), "CP850"));
        assert!(DOS.iter().all(|page| page.1.chars().count() == 128));
    }

    #[test]
    fn utf16_needs_no_mark() {
        let bytes: Vec<u8> = "a\tä\r\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decode(&bytes, None).unwrap(), ("a\tä\n".to_owned(), "UTF-16BE"));
    }

    #[test]
    fn damaged_utf8_is_refused_at_its_line() {
        let message =
            decode(&["Säge\nFräse\nS".as_bytes(), b"\xe4ge"].concat(), None).unwrap_err().to_string();
        assert!(message.starts_with("line 3 is not valid UTF-8"), "{message}");
    }
}
