{# The three kinds of question. Each argument that holds text holds HTML. #}
{% import "shared.html" as shared %}

{% macro material(html) -%}
<material><mattext texttype="text/html">{{ html | trim | forceescape }}</mattext></material>
{%- endmacro %}

{% macro field(label, entry) -%}
<qtimetadatafield><fieldlabel>{{ label }}</fieldlabel><fieldentry>{{ entry }}</fieldentry></qtimetadatafield>
{%- endmacro %}

{% macro start(ident, name, kind, marks, stem) %}
<item ident="{{ ident }}" title="{{ name }}">
<itemmetadata><qtimetadata>
{{ field("question_type", kind) }}
{{ field("points_possible", marks) }}
</qtimetadata></itemmetadata>
<presentation>
{{ material(stem) }}
{{ caller() -}}
</presentation>
<resprocessing>
<outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
{% endmacro %}

{% macro show(ident, choice=none) %}
<respcondition continue="Yes">
<conditionvar>{% if choice %}<varequal respident="response1">{{ choice }}</varequal>{% else %}<other/>{% endif %}</conditionvar>
<displayfeedback feedbacktype="Response" linkrefid="{{ ident }}"/>
</respcondition>
{% endmacro %}

{% macro full_marks() %}
<respcondition continue="No">
<conditionvar>{{ caller() }}</conditionvar>
<setvar action="Set" varname="SCORE">100</setvar>
</respcondition>
{% endmacro %}

{% macro feedback(ident, html) %}
<itemfeedback ident="{{ ident }}"><flow_mat>{{ material(html) }}</flow_mat></itemfeedback>
{% endmacro %}

{# `right` counts from 0. `reasons` are the choices of a question from the book. #}
{% macro choice(ident, name, marks, stem, options, right, reasons=(), general="") %}
{% call start(ident, name, "multiple_choice_question", marks, stem) %}
<response_lid ident="response1" rcardinality="Single"><render_choice>
{% for option in options %}
<response_label ident="{{ loop.index }}">{{ material(option) }}</response_label>
{% endfor %}
</render_choice></response_lid>
{% endcall %}
{{ show("general_fb") if general else "" -}}
{% for _ in reasons %}
{{ show(loop.index ~ "_fb", loop.index) -}}
{% endfor %}
{% call full_marks() %}<varequal respident="response1">{{ right + 1 }}</varequal>{% endcall %}
</resprocessing>
{{ feedback("general_fb", general) if general else "" -}}
{% for reason in reasons %}
{{ feedback(loop.index ~ "_fb", shared.reason(reason)) -}}
{% endfor %}
</item>
{% endmacro %}

{# Canvas takes every listed number for a right one, so mistakes can only be told of in `wrong`. #}
{% macro number(ident, name, marks, stem, margins, general, wrong="") %}
{% call start(ident, name, "numerical_question", marks, stem) %}
<response_str ident="response1" rcardinality="Single"><render_fib fibtype="Decimal"><response_label ident="answer1"/></render_fib></response_str>
{% endcall %}
{{ show("general_fb") -}}
{% for listed in margins %}
{% set value, tolerance = margin(*listed) %}
{% call full_marks() %}
<or>
<varequal respident="response1">{{ value }}</varequal>
<and><vargte respident="response1">{{ value - tolerance }}</vargte><varlte respident="response1">{{ value + tolerance }}</varlte></and>
</or>
{% endcall %}
{% endfor %}
{{ show("general_incorrect_fb") if wrong else "" -}}
</resprocessing>
{{ feedback("general_fb", general) -}}
{{ feedback("general_incorrect_fb", wrong) if wrong else "" -}}
</item>
{% endmacro %}

{% macro essay(ident, name, marks, stem, general) %}
{% call start(ident, name, "essay_question", marks, stem) %}
<response_str ident="response1" rcardinality="Single"><render_fib><response_label ident="answer1" rshuffle="No"/></render_fib></response_str>
{% endcall %}
{{ show("general_fb") -}}
<respcondition continue="No"><conditionvar><other/></conditionvar></respcondition>
</resprocessing>
{{ feedback("general_fb", general) -}}
</item>
{% endmacro %}
