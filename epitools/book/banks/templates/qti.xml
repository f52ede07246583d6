<?xml version="1.0" encoding="UTF-8"?>
{% import "shared.html" as shared %}
{% import "qti-item.xml" as item with context %}
<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
<assessment ident="{{ ident }}" title="{{ title }}">
<qtimetadata>{{ item.field("cc_maxattempts", "unlimited" if kind == "practice" else 1) }}</qtimetadata>
<section ident="root_section">
{% if kind == "practice" %}
{% for chapter in bank.practice %}
{% set prefix = ident ~ "_" ~ loop.index %}
{% for drill in chapter.drills %}
{% set hints %}
{% for hint, mistake in drill.mistakes.items() %}
<p><strong>If you got {{ mistake.value }}:</strong> {{ hint | safe }}</p>
{% endfor %}
{% endset %}
{{ item.number(prefix ~ "_drill_" ~ loop.index, drill.name, 1, drill.stem, [drill.accepted], drill.working, hints) }}
{% endfor %}
{% for question in chapter.questions %}
{% set right = (question.choices | map(attribute="right") | list).index(true) %}
{{ item.choice(prefix ~ "_question_" ~ loop.index, question.name, 1, question.stem, question.choices | map(attribute="text"), right, question.choices) }}
{% endfor %}
{% endfor %}
{% else %}
{% for chapter, variants in bank.graded.items() %}
{% for label, group in groups(variants).items() %}
{% set prefix = ident ~ "_" ~ chapter ~ label %}
{% set heading = "Chapter %d, %s, part %s" % (chapter, variants[0].title, label) %}
<section ident="{{ prefix }}" title="{{ heading }}">
<selection_ordering><selection>
<selection_number>1</selection_number>
<selection_extension><points_per_item>{{ group[0][2].marks }}</points_per_item></selection_extension>
</selection></selection_ordering>
{% for problem, part, answer in group %}
{% set own, name = prefix ~ "_" ~ loop.index, "%s, variant %03d" % (heading, loop.index) %}
{% set stem %}
<p><em>Each question has counts of its own. Use only those that are given here.</em></p>
{{ shared.data(problem) }}
<p>{% if answer.unit is defined %}<strong>Find:</strong> {% endif %}{{ shared.wanted(answer) }}</p>
{{ shared.advice() if answer.unit is defined else "" }}
{% endset %}
{% if answer.model is defined %}
{% set model %}
{{ shared.model(answer) }}
{% if answer.figures %}
<p>{{ answer.figures }}</p>
{% endif %}
{% endset %}
{{ item.essay(own, name, answer.marks, stem, model) }}
{% else %}
{% set method %}
<p><strong>The answer is {{ answer.shown }}.</strong></p>
{% for letter, step in problem.lettered.items() if step.short_answers and letter <= label[0] %}
<p>{{ step.question }} <em>{{ step.method }}</em></p>
{% endfor %}
{% endset %}
{% if answer.options is defined %}
{{ item.choice(own, name, answer.marks, stem, answer.options | map("e"), answer.options.index(answer.shown), general=method) }}
{% else %}
{{ item.number(own, name, answer.marks, stem, [(answer.right, answer.tolerance)], method) }}
{% endif %}
{% endif %}
{% endfor %}
</section>
{% endfor %}
{% endfor %}
{% endif %}
</section>
</assessment>
</questestinterop>
